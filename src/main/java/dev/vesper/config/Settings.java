package dev.vesper.config;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table of settings: every name that a flag, a file, the environment or CONFIG may use. It never
 * changes, and a setting may be in any number of tables.
 */
public final class Settings {
  /** The one directive that is no setting. */
  public static final String INCLUDE = "include";

  /** No name is this long, and the search for the nearest is quadratic. */
  private static final int LONGEST_COMPARED = 64;

  private final List<Setting<?>> all;
  private final Map<String, Setting<?>> byName = new LinkedHashMap<>();

  /** Open addressing, and sparse, since commands read settings as they run. */
  private final @Nullable Setting<?>[] slots;

  /** Refuses two settings of one name. */
  public Settings(List<Setting<?>> settings) {
    all = List.copyOf(settings);
    slots = new Setting<?>[8 * Integer.highestOneBit(all.size() + 1)];
    for (Setting<?> setting : all) {
      for (String name : setting.names()) {
        if (name.equals(INCLUDE) || byName.put(name, setting) != null) {
          throw new IllegalArgumentException("Two settings are named " + name);
        }
      }
      slots[probe(setting)] = setting;
    }
  }

  /** A table of these settings, and then those. */
  public Settings with(List<Setting<?>> more) {
    return new Settings(Stream.concat(all.stream(), more.stream()).toList());
  }

  public List<Setting<?>> all() {
    return all;
  }

  /** The setting with this name or alias, in any letter case. */
  public @Nullable Setting<?> find(String name) {
    return byName.get(name.toLowerCase(Locale.ROOT));
  }

  /** The known name that the fewest edits make of this one, if they are few enough for a slip. */
  public Optional<String> nearest(String name) {
    String typed =
        name.substring(0, Math.min(name.length(), LONGEST_COMPARED))
            .toLowerCase(Locale.ROOT)
            .replace('_', '-');
    int mostEdits = Math.min(3, 1 + typed.length() / 6);
    return Stream.concat(byName.keySet().stream(), Stream.of(INCLUDE))
        .min(Comparator.comparingInt(known -> distance(typed, known)))
        .filter(known -> distance(typed, known) <= mostEdits);
  }

  int slotCount() {
    return slots.length;
  }

  /** Where a {@link Config} keeps the setting's value. */
  int slot(Setting<?> setting) {
    int slot = probe(setting);
    if (slots[slot] == null) {
      throw new IllegalArgumentException("The setting " + setting + " is not registered");
    }
    return slot;
  }

  private int probe(Setting<?> setting) {
    int slot = setting.hash & (slots.length - 1);
    while (!setting.equals(slots[slot]) && slots[slot] != null) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  /** Edit distance, where swapping two neighbours is one edit. */
  private static int distance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(replace, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[a.length()][b.length()];
  }
}
