package dev.vesper.config.settings;

import dev.vesper.config.Setting;
import dev.vesper.config.Setting.Trait;
import dev.vesper.testing.GeneratedPage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Keeps the reference in docs/configuration.md true. */
class ConfigurationPageTest {
  @Test
  void pageMatchesTheSettingsTable() throws IOException {
    GeneratedPage.check(Path.of("docs/configuration.md"), getClass(), reference());
  }

  private static String reference() {
    return area("Network", NetworkSettings.ALL)
        + area("Access", AccessSettings.ALL)
        + area("TLS", TlsSettings.ALL)
        + area("General", GeneralSettings.ALL)
        + area("Encodings", DataSettings.ALL)
        + area("Persistence", PersistenceSettings.ALL)
        + area("Scripts", ScriptSettings.ALL)
        + area("Memory", MemorySettings.ALL)
        + area("Replication", ReplicationSettings.ALL)
        + area("Cluster", ClusterSettings.ALL)
        + area("Monitoring", MonitoringSettings.ALL)
        + "\n## Search\n\n[Search](search.md#settings) has the `search-*` settings.\n"
        + "\n## Not supported\n\nIgnoring these would be unsafe. Any other value stops the start, or fails `CONFIG SET`.\n\n| Name | Accepted value |\n|---|---|\n"
        + join(UnsupportedSettings.ALL, setting -> row(names(setting), initial(setting)))
        + "\n## Without meaning here\n\nThese are accepted, and `CONFIG` reads and sets them, but they have no effect. The log names those given at start-up.\n\n"
        + join(MeaninglessSettings.ALL, setting -> "- " + names(setting) + "\n");
  }

  private static String area(String title, List<Setting<?>> settings) {
    return "\n## "
        + title
        + "\n\n| Name | Value | Default | `CONFIG SET` | Meaning |\n|---|---|---|---|---|\n"
        + join(
            settings,
            setting ->
                row(
                    names(setting),
                    setting.syntax().form(),
                    initial(setting),
                    changeable(setting),
                    setting.description()));
  }

  private static String join(List<Setting<?>> settings, Function<Setting<?>, String> line) {
    return settings.stream().map(line).collect(Collectors.joining());
  }

  private static String row(String... cells) {
    return "| " + String.join(" | ", cells) + " |\n";
  }

  private static String names(Setting<?> setting) {
    return "`" + String.join("`, `", setting.names()) + "`";
  }

  private static String initial(Setting<?> setting) {
    return setting.defaultText().isEmpty() ? "empty" : "`" + setting.defaultText() + "`";
  }

  private static String changeable(Setting<?> setting) {
    if (setting.is(Trait.PROTECTED)) {
      return "protected";
    }
    return setting.is(Trait.IMMUTABLE) ? "no" : "yes";
  }
}
