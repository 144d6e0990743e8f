package dev.vesper.config;

import dev.vesper.config.settings.AccessSettings;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.DataSettings;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.config.settings.MeaninglessSettings;
import dev.vesper.config.settings.MemorySettings;
import dev.vesper.config.settings.MonitoringSettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.config.settings.ScriptSettings;
import dev.vesper.config.settings.TlsSettings;
import dev.vesper.config.settings.UnsupportedSettings;
import dev.vesper.config.source.Layer;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings table: every name that a flag, a file, the environment or CONFIG may use. */
public final class Settings {
  private static final List<Setting<?>> ALL =
      Stream.of(
              NetworkSettings.ALL,
              AccessSettings.ALL,
              TlsSettings.ALL,
              GeneralSettings.ALL,
              DataSettings.ALL,
              PersistenceSettings.ALL,
              ScriptSettings.ALL,
              MemorySettings.ALL,
              MonitoringSettings.ALL,
              ReplicationSettings.ALL,
              ClusterSettings.ALL,
              UnsupportedSettings.ALL,
              MeaninglessSettings.ALL)
          .flatMap(List::stream)
          .toList();

  private static final Map<String, Setting<?>> BY_NAME = index();

  /** No name is this long, and the search for the nearest is quadratic. */
  private static final int LONGEST_COMPARED = 64;

  private Settings() {}

  public static List<Setting<?>> all() {
    return ALL;
  }

  /** The setting with this name or alias, in any letter case. */
  public static @Nullable Setting<?> find(String name) {
    return BY_NAME.get(name.toLowerCase(Locale.ROOT));
  }

  /** The known name that the fewest edits make of this one. */
  public static String nearest(String name) {
    String typed =
        name.substring(0, Math.min(name.length(), LONGEST_COMPARED)).toLowerCase(Locale.ROOT);
    return Stream.concat(BY_NAME.keySet().stream(), Stream.of(Layer.INCLUDE))
        .min(Comparator.comparingInt(known -> distance(typed, known)))
        .orElseThrow();
  }

  private static Map<String, Setting<?>> index() {
    Map<String, Setting<?>> byName = new LinkedHashMap<>();
    for (int i = 0; i < ALL.size(); i++) {
      Setting<?> setting = ALL.get(i);
      setting.index = i;
      for (String name : setting.names()) {
        if (byName.put(name, setting) != null) {
          throw new IllegalStateException("Two settings are named " + name);
        }
      }
    }
    return Collections.unmodifiableMap(byName);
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
