package dev.vesper.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.settings.BuiltInSettings;
import dev.vesper.config.source.ConfigLoader;
import dev.vesper.config.source.ConfigRewrite;
import dev.vesper.config.source.Layers;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsTest {
  private static final Setting<Integer> FROM_FILE = setting("demo-file demo-alias");
  private static final Setting<Integer> FROM_ENVIRONMENT = setting("demo-environment");
  private static final Setting<Integer> FROM_FLAG = setting("demo-flag");

  private final Settings builtIn = BuiltInSettings.all();
  private final Settings extended = builtIn.with(List.of(FROM_FILE, FROM_ENVIRONMENT, FROM_FLAG));

  private static Setting<Integer> setting(String names) {
    return new Setting<>(names, Syntax.NATURAL, "0", "A number.");
  }

  @Test
  void everySourceSeesAnAddedSetting(@TempDir Path dir) throws IOException {
    Path file = Files.writeString(dir.resolve("a.conf"), "demo-alias 1\n");
    Vertx vertx = Vertx.vertx();
    try {
      Config config =
          new ConfigLoader(vertx, extended, Map.of("VESPER_DEMO_ENVIRONMENT", "2"))
              .fromCommandLine(List.of(file.toString(), "--demo-flag", "3"))
              .await();
      assertThat(Stream.of(FROM_FILE, FROM_ENVIRONMENT, FROM_FLAG).map(config::get))
          .containsExactly(1, 2, 3);
    } finally {
      vertx.close().await();
    }
    assertThat(Layers.merge(extended, List.of(), file, List.of()).get(FROM_FILE)).isEqualTo(1);
  }

  @Test
  void addedSettingIsSetShownAndRewritten() {
    Config config = Config.defaults(extended);
    config.set(List.of(Map.entry("demo-alias", "7"), Map.entry("demo-flag", "8")), false);
    assertThat(config.matching(List.of(Bytes.of("demo-f*"))))
        .isEqualTo(Map.of("demo-file", "7", "demo-flag", "8"));
    byte[] rewritten =
        new ConfigRewrite(config, List.of())
            .apply(Path.of("a.conf"), Bytes.of("demo-alias 1").toArray());
    assertThat(Bytes.wrap(rewritten).toString())
        .startsWith("demo-file 7\n")
        .contains("demo-flag 8\n");
    assertThat(extended.nearest("demo-flg")).contains("demo-flag");
    assertThat(extended.nearest("colour-scheme")).isEmpty();
  }

  @Test
  void tablesThatShareASettingDoNotDisturbEachOther() {
    Config alone = Config.defaults(new Settings(List.of(FROM_FLAG)));
    Config among = Config.defaults(extended);
    alone.assign(FROM_FLAG, 1);
    among.assign(FROM_FLAG, 2);
    assertThat(alone.get(FROM_FLAG)).isEqualTo(1);
    assertThat(among.get(FROM_FLAG)).isEqualTo(2);
    assertThat(builtIn.find("demo-flag")).isNull();
    assertThatThrownBy(() -> alone.get(FROM_FILE)).hasMessageContaining("not registered");
  }

  @Test
  void nameThatIsTakenIsRefused() {
    for (String name : List.of("port", "other slaveof", "include")) {
      assertThatThrownBy(() -> builtIn.with(List.of(setting(name))))
          .hasMessageStartingWith("Two settings");
    }
  }
}
