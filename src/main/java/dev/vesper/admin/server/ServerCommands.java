package dev.vesper.admin.server;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.Info;
import dev.vesper.command.Version;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.Settings;
import dev.vesper.config.Text;
import dev.vesper.config.settings.AccessSettings;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.keyspace.Keyspace;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Commands that tell of the server and change its settings. */
public final class ServerCommands {
  private final Info info;
  private final ServerClock time;
  private final Statistics statistics;
  private final Keyspace keyspace;
  private final Settings settings;

  public ServerCommands(
      Info info, ServerClock time, Statistics statistics, Keyspace keyspace, Settings settings) {
    this.settings = settings;
    this.info = info;
    this.time = time;
    this.statistics = statistics;
    this.keyspace = keyspace;
  }

  public void register(CommandTable table) {
    CommandTable.Family family = table.family("server");
    family
        .add("info [section [section ...]]", -1, LOADING, STALE)
        .category(Category.DANGEROUS)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_ALL_SHARDS, Tip.AGG_SPECIAL)
        .runs(this::info, "Returns facts and figures about the server.");
    family
        .add("time", 1, LOADING, STALE, FAST, Flag.PORTABLE)
        .tips(Tip.NONDETERMINISTIC)
        .runs(this::time, "Returns the server's time.");
    family
        .add("lolwut [VERSION version]", -1, READONLY, FAST)
        .runs(ServerCommands::version, "Returns the server's version.");

    family.container("config", "Reads and changes settings.");
    config(family, "get parameter [parameter ...]", -3)
        .runs(ServerCommands::configGet, "Returns the settings that match patterns.");
    config(family, "set parameter value [parameter value ...]", -4)
        .routedBy(ServerCommands::reach)
        .hides(this::isSecret)
        .tips(Tip.TO_ALL_NODES, Tip.ALL_SUCCEEDED)
        .runs(ServerCommands::configSet, "Changes settings: all of them, or none.");
    config(family, "resetstat", 2)
        .tips(Tip.TO_ALL_NODES, Tip.ALL_SUCCEEDED)
        .runs(this::resetStatistics, "Sets INFO's counters back to zero.");
    new CommandCommands(table).register();
    ModuleCommands.register(table);
    ClusterDeclarations.register(table);
  }

  private static Command.Builder config(CommandTable.Family family, String rest, int arity) {
    return family.add("config|" + rest, arity, ADMIN, NOSCRIPT, LOADING, STALE);
  }

  private void info(Call call) {
    List<Bytes> names = call.size() == 1 ? List.of(Bytes.of("default")) : call.argsFrom(1);
    String text = info.render(section -> names.stream().anyMatch(name -> selects(name, section)));
    call.reply().verbatim("txt", Bytes.ofUtf8(text));
  }

  private static boolean selects(Bytes name, Info.Section section) {
    return name.is("all")
        || name.is("everything")
        || (name.is("default") && section.isDefault())
        || name.is(section.title().toLowerCase(Locale.ROOT));
  }

  private void time(Call call) {
    Instant now = call.isNested() ? Instant.ofEpochMilli(call.now()) : time.clock().instant();
    call.reply().bulks(List.of(Bytes.of(now.getEpochSecond()), Bytes.of(now.getNano() / 1000)));
  }

  private static void version(Call call) {
    if (call.size() > 2 && call.arg(1).is("version")) {
      call.integer(2);
    }
    call.reply()
        .verbatim(
            "txt", Bytes.of("Vesper " + Version.VESPER + ", Redis ver. " + Version.REDIS + "\n"));
  }

  private static void configGet(Call call) {
    Map<String, String> found = call.config().matching(call.argsFrom(2));
    call.reply().map(found.size());
    found.forEach((name, value) -> call.reply().field(name).bulk(Text.encode(value)));
  }

  /** Only the password and the keyspace events are the same on every node of a cluster. */
  private static RequestPolicy reach(Bytes[] args) {
    return Stream.of(args)
            .anyMatch(
                word ->
                    word.is(AccessSettings.REQUIREPASS.name())
                        || word.is(GeneralSettings.NOTIFY_KEYSPACE_EVENTS.name()))
        ? RequestPolicy.SHARED
        : RequestPolicy.HOME;
  }

  private boolean isSecret(Bytes[] args, int position) {
    Setting<?> before =
        position > 2 ? settings.find(CommandException.clip(args[position - 1])) : null;
    return before != null && before.is(Setting.Trait.SENSITIVE);
  }

  private static void configSet(Call call) {
    if (call.size() % 2 != 0) {
      throw CommandException.syntax();
    }
    List<Map.Entry<String, String>> changes = new ArrayList<>();
    for (int i = 2; i < call.size(); i += 2) {
      changes.add(Map.entry(call.arg(i).toUtf8(), Text.decode(call.arg(i + 1))));
    }
    Config config = call.config();
    Map<String, String> before = new HashMap<>();
    for (Map.Entry<String, String> change : changes) {
      Setting<?> setting = config.settings().find(change.getKey());
      if (setting != null) {
        before.put(setting.name(), config.text(setting));
      }
    }
    Future<Void> earlier = config.applied();
    try {
      config.set(
          changes,
          config
              .get(GeneralSettings.ENABLE_PROTECTED_CONFIGS)
              .allows(call.session().peer().isLoopback()));
    } catch (ConfigException e) {
      throw error(Bytes.ofUtf8(String.valueOf(e.getMessage())).toString());
    }
    Future<Void> applied = config.applied();
    if (applied.equals(earlier)) {
      call.reply().ok();
      return;
    }
    call.suspend()
        .resumeAfter(
            applied,
            rest -> {
              if (applied.failed()) {
                config.set(List.copyOf(before.entrySet()), true);
                throw error(String.valueOf(applied.cause().getMessage()));
              }
              rest.reply().ok();
            });
  }

  private void resetStatistics(Call call) {
    statistics.reset();
    keyspace.resetStatistics();
    call.reply().ok();
  }
}
