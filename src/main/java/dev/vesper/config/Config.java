package dev.vesper.config;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.config.Setting.Trait;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One server's settings. Any thread may read them, and sees a change whole or not at all. */
public final class Config {
  private record Listener(Setting<?> setting, Runnable action) {}

  private final Settings table;
  private final @Nullable Path file;
  private final List<String> meaningless;
  private final List<Directive> directives;
  private final List<Listener> listeners = new CopyOnWriteArrayList<>();

  /** By {@link Settings#slot}. Replaced, never changed, once others can see it. */
  private volatile Object[] values;

  private final Set<Setting<?>> derived = new HashSet<>();
  private Future<Void> applied = Future.succeededFuture();

  /** The defaults, changed by each directive in turn. */
  public Config(Settings table, List<Directive> directives, @Nullable Path file) {
    this.table = table;
    Object[] initial = new Object[table.slotCount()];
    for (Setting<?> setting : table.all()) {
      initial[table.slot(setting)] = setting.defaultValue();
    }
    for (Directive directive : directives) {
      try {
        assign(initial, directive.setting(), directive.value());
      } catch (ConfigException e) {
        throw directive.refused(e);
      }
    }
    this.values = initial;
    this.file = file;
    this.directives = List.copyOf(directives);
    this.meaningless =
        directives.stream()
            .map(Directive::setting)
            .filter(setting -> setting.is(Trait.MEANINGLESS))
            .map(Setting::name)
            .distinct()
            .toList();
  }

  public static Config defaults(Settings table) {
    return new Config(table, List.of(), null);
  }

  /** The settings that this server knows. */
  public Settings settings() {
    return table;
  }

  public <T> T get(Setting<T> setting) {
    return valueIn(values, setting);
  }

  /** The value as CONFIG GET shows it. */
  public <T> String text(Setting<T> setting) {
    return setting.format(get(setting));
  }

  /** The absolute path of the file that the settings came from. */
  public Optional<Path> file() {
    return Optional.ofNullable(file);
  }

  /** Each time that the setting was given at start-up, for one that may be given many times. */
  public List<Directive> given(Setting<?> setting) {
    return directives.stream().filter(each -> each.setting().equals(setting)).toList();
  }

  /** The names given at start-up that have no meaning here, for the server to log once. */
  public List<String> meaningless() {
    return meaningless;
  }

  /** CONFIG GET: the names and aliases that match, in any letter case, with their values. */
  public Map<String, String> matching(List<Bytes> patterns) {
    Map<String, String> found = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (Bytes pattern : patterns) {
      Setting<?> named = visible(pattern.toString());
      if (named != null) {
        found.put(pattern.toString(), text(named));
        continue;
      }
      for (Setting<?> setting : table.all()) {
        if (setting.is(Trait.HIDDEN) || setting.is(Trait.FILE_ONLY)) {
          continue;
        }
        for (String name : setting.names()) {
          if (Glob.matches(pattern, Bytes.of(name), true)) {
            found.put(name, text(setting));
          }
        }
      }
    }
    return found;
  }

  /**
   * Runs the listener after CONFIG SET has changed the setting, on that thread, and once however
   * many of its settings changed. It may refuse the change by throwing {@link ConfigException}: the
   * old values then return, and the listeners that ran, itself included, run again.
   */
  public void onChange(Setting<?> setting, Runnable listener) {
    listeners.add(new Listener(setting, listener));
  }

  /**
   * CONFIG SET: changes all of the named settings or none.
   *
   * @throws ConfigException with the text of the error reply
   */
  public synchronized void set(
      List<Map.Entry<String, String>> changes, boolean mayChangeProtected) {
    List<Setting<?>> settings = changeable(changes, mayChangeProtected);
    Object[] before = values;
    Object[] after = before.clone();
    for (int i = 0; i < settings.size(); i++) {
      try {
        assign(after, settings.get(i), changes.get(i).getValue());
      } catch (ConfigException e) {
        throw failed(changes.get(i).getKey().toLowerCase(Locale.ROOT), e.getMessage());
      }
    }
    values = after;
    announce(before, settings);
    settings.forEach(derived::remove);
  }

  /** For a listener whose work takes time. It begins when any earlier such work has ended. */
  public synchronized void applyLater(Supplier<Future<Void>> work) {
    applied = applied.transform(earlier -> work.get());
  }

  /** Completes when the listeners' work is done, or fails with a {@link ConfigException}. */
  public synchronized Future<Void> applied() {
    return applied;
  }

  /** Records what a command other than CONFIG SET has changed. No listener hears of it. */
  public synchronized <T> void assign(Setting<T> setting, T value) {
    Object[] after = values.clone();
    after[table.slot(setting)] = value;
    values = after;
    derived.remove(setting);
  }

  /** As {@link #assign}, for a value that each start works out anew, and that no file is to pin. */
  public synchronized <T> void derive(Setting<T> setting, T value) {
    assign(setting, value);
    derived.add(setting);
  }

  /** Whether the value is from {@link #derive}, and has not been set since. */
  public synchronized boolean isDerived(Setting<?> setting) {
    return derived.contains(setting);
  }

  private List<Setting<?>> changeable(
      List<Map.Entry<String, String>> changes, boolean mayChangeProtected) {
    List<Setting<?>> settings = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (Map.Entry<String, String> change : changes) {
      String name = change.getKey();
      Setting<?> setting = visible(name);
      if (setting == null) {
        throw new ConfigException(
            "Unknown option or number of arguments for CONFIG SET - '" + name + "'");
      } else if (setting.is(Trait.IMMUTABLE) && !restates(setting, change.getValue())) {
        throw failed(name, "can't set immutable config");
      } else if (setting.is(Trait.PROTECTED) && !mayChangeProtected) {
        throw failed(name, "can't set protected config");
      } else if (!seen.add(setting.name())) {
        throw failed(name, "duplicate parameter");
      }
      settings.add(setting);
    }
    return settings;
  }

  private boolean restates(Setting<?> setting, String text) {
    return setting.is(Trait.FIXED) && text.equals(text(setting));
  }

  private void announce(Object[] before, List<Setting<?>> named) {
    Set<Runnable> told = new LinkedHashSet<>();
    for (Listener listener : listeners) {
      Setting<?> setting = listener.setting();
      boolean due =
          !get(setting).equals(before[table.slot(setting)])
              || (setting.is(Trait.REAPPLIED) && named.contains(setting));
      if (due && told.add(listener.action())) {
        try {
          listener.action().run();
        } catch (ConfigException e) {
          throw rollBack(before, told, failed(setting.name(), e.getMessage()));
        }
      }
    }
  }

  private ConfigException rollBack(Object[] before, Set<Runnable> told, ConfigException failure) {
    values = before;
    for (Runnable action : told) {
      try {
        action.run();
      } catch (ConfigException e) {
        failure.addSuppressed(e);
      }
    }
    return failure;
  }

  private @Nullable Setting<?> visible(String name) {
    Setting<?> setting = table.find(name);
    return setting == null || setting.is(Trait.FILE_ONLY) ? null : setting;
  }

  private <T> void assign(Object[] values, Setting<T> setting, String text) {
    boolean amends = setting.syntax().shape() == Syntax.Shape.AMENDING;
    values[table.slot(setting)] =
        setting.parse(amends ? setting.format(valueIn(values, setting)) + " " + text : text);
  }

  @SuppressWarnings("unchecked") // A slot holds only what its own setting parsed.
  private <T> T valueIn(Object[] values, Setting<T> setting) {
    return (T) values[table.slot(setting)];
  }

  /** CONFIG SET's error. */
  public static ConfigException failed(String name, @Nullable String reason) {
    return new ConfigException(
        "CONFIG SET failed (possibly related to argument '" + name + "') - " + reason);
  }
}
