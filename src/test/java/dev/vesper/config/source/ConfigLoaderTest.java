package dev.vesper.config.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.DataSettings;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.storage.Extensions;
import dev.vesper.testing.Configs;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(VertxExtension.class)
class ConfigLoaderTest {
  @TempDir Path dir;
  private final Map<String, String> environment = new HashMap<>();
  private ConfigLoader loader;

  @BeforeEach
  void createLoader(Vertx vertx) {
    loader = new ConfigLoader(vertx, Extensions.builtIn().settings(), environment);
  }

  @Test
  void flagsOverrideTheEnvironmentWhichOverridesTheFile() throws IOException {
    environment.putAll(
        Map.of(
            "VESPER_HZ",
            "2",
            "VESPER_TIMEOUT",
            "2",
            "VESPER_DBFILENAME",
            "007",
            "VESPER_HASH_MAX_ZIPLIST_VALUE",
            "2"));
    Config config =
        load(
            file("a.conf", "port 1\nhz 1\ntimeout 1\nhash-max-listpack-value 1"), "--timeout", "3");
    assertThat(config.get(NetworkSettings.PORT)).isEqualTo(1);
    assertThat(config.get(GeneralSettings.HZ)).isEqualTo(2);
    assertThat(config.get(DataSettings.HASH_MAX_LISTPACK_VALUE)).isEqualTo(2);
    assertThat(config.get(NetworkSettings.TIMEOUT)).isEqualTo(3);
    assertThat(config.get(PersistenceSettings.DBFILENAME)).isEqualTo("007");
    assertThat(config.file()).contains(dir.resolve("a.conf"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void markedEncodingsQuotesAndCaseAreUnderstood(String encoding) throws IOException {
    String text = "\ufeffPORT '7'\r\n # it's\r\n\tDbFileName \"é \\xc3\\xa9\\\".rdb\"\r\n";
    Config config =
        load(Files.writeString(dir.resolve("a.conf"), text, Charset.forName(encoding)).toString());
    assertThat(config.get(NetworkSettings.PORT)).isEqualTo(7);
    assertThat(config.get(PersistenceSettings.DBFILENAME)).isEqualTo("é é\".rdb");
  }

  @Test
  void anImagesDefaultsYieldToTheFileAndThePipeFollowsIt() throws IOException {
    environment.putAll(Map.of("VESPER_DEFAULT_HZ", "1", "VESPER_DEFAULT_PORT", "1"));
    assertThat(load().get(GeneralSettings.HZ)).isEqualTo(1);
    String file = file("a.conf", "hz 2\ntimeout 2");
    assertThat(load(file).get(GeneralSettings.HZ)).isEqualTo(2);
    Config config =
        loader.fromCommandLine(new PipedConfig(Bytes.of("timeout 3"), List.of(file))).await();
    assertThat(
            Stream.of(NetworkSettings.PORT, GeneralSettings.HZ, NetworkSettings.TIMEOUT)
                .map(config::get))
        .containsExactly(1, 2, 3);
  }

  @Test
  void wholeNumbersInJsonMayHaveAPoint() throws IOException {
    Config config =
        load(file("a.json", "{\"port\": 7000.0, \"timeout\": 1e+03, \"requirepass\": 1.0}"));
    assertThat(
            config
                .matching(List.of(Bytes.of("port"), Bytes.of("requirepass"), Bytes.of("timeout")))
                .values())
        .containsExactly("7000", "1.0", "1000");
  }

  @Test
  void valkeysNamesAreKnown() throws IOException {
    Config config =
        load(
            file(
                "a.conf",
                "rdb-version-check strict\nprimaryauth x\ncommandlog-slow-execution-max-len 5"));
    assertThat(
            config.matching(List.of(Bytes.of("masterauth"), Bytes.of("slowlog-max-len"))).values())
        .containsExactly("x", "5");
    assertThat(config.meaningless()).containsExactly("rdb-version-check");
  }

  @Test
  void legacyEncodingIsRefusedOnlyInValues() throws IOException {
    Path file = Files.writeString(dir.resolve("a.conf"), "# é\ndbfilename é", ISO_8859_1);
    assertThatThrownBy(() -> load(file.toString()))
        .hasMessageContaining(":2: the text is not UTF-8");
  }

  @Test
  void saveRulesAddUpWithinOneSource() throws IOException {
    String file = file("a.conf", "save 1 1\nsave \"\"\nsave 2 2\nsave 3 3");
    assertThat(load(file).text(PersistenceSettings.SAVE)).isEqualTo("2 2 3 3");
    assertThat(load(file, "--save", "9", "1", "--save", "8 2").text(PersistenceSettings.SAVE))
        .isEqualTo("9 1 8 2");
    assertThat(load(file, "--save", "").get(PersistenceSettings.SAVE)).isEmpty();
    assertThat(load(file, "--save", "--hz", "1").get(PersistenceSettings.SAVE)).isEmpty();
  }

  @Test
  void outputLimitsOfDifferentClassesCombine() throws IOException {
    Config config =
        load(
            file(
                "a.conf",
                "client-output-buffer-limit normal 1 2 3\nclient-output-buffer-limit slave 4 5 6"),
            "--client-output-buffer-limit",
            "pubsub",
            "7",
            "8",
            "9");
    assertThat(config.text(NetworkSettings.CLIENT_OUTPUT_BUFFER_LIMIT))
        .isEqualTo("normal 1 2 3 slave 4 5 6 pubsub 7 8 9");
  }

  @Test
  void flagsTakeEveryUsualForm() {
    Config config =
        load("--bind", "*", "-::*", "--port=1", "--hz 2", "--dbfilename", "--odd", "--port", "3");
    assertThat(config.get(NetworkSettings.BIND)).containsExactly("*", "-::*");
    assertThat(config.get(NetworkSettings.PORT)).isEqualTo(3);
    assertThat(config.get(GeneralSettings.HZ)).isEqualTo(2);
    assertThat(config.get(PersistenceSettings.DBFILENAME)).isEqualTo("--odd");
  }

  @Test
  void includesApplyInPlaceAndInOrder() throws IOException {
    file("part1.conf", "hz 1\nport 1");
    file("part2.conf", "hz 2");
    Config config = load(file("a.conf", "hz 9\ninclude part*.conf\ninclude none*.conf\nport 9"));
    assertThat(config.get(GeneralSettings.HZ)).isEqualTo(2);
    assertThat(config.get(NetworkSettings.PORT)).isEqualTo(9);
  }

  @Test
  void jsonHasNumbersBooleansAndArrays() throws IOException {
    String json = "{\"port\": 7, \"appendonly\": true, \"save\": [[1, 2], \"3 4\"]}";
    for (Config config :
        List.of(load(file("a.json", "\ufeff" + json)), loader.fromJson(json).await())) {
      assertThat(config.get(NetworkSettings.PORT)).isEqualTo(7);
      assertThat(config.get(PersistenceSettings.APPENDONLY)).isTrue();
      assertThat(config.text(PersistenceSettings.SAVE)).isEqualTo("1 2 3 4");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "hz 1;prot 1|:2: unknown setting 'prot'; did you mean 'port'?",
        "{;\"apendonly\": true}|:2: unknown setting 'apendonly'; did you mean 'appendonly'?",
        "{;;\"port\" 1}|:3: not valid JSON",
        "{\"port\": null}|:1: 'port' needs a string",
        "port 1 # why|:1: port takes one value, not 3",
        "dir \"a|:1: unbalanced quotes",
        "save 1;save 2|:1: save '1': Invalid save parameters",
        "dir no-such-dir|:1: dir 'no-such-dir': No such file or directory",
        "requirepass secret secret|:1: requirepass takes one value",
        "import-mode yes|:1: import-mode 'yes': not supported",
        "unixsocketperm 800|:1: unixsocketperm '800': argument must be an octal number",
        "include a.conf|:1: includes form a loop",
        "include gone.conf|:1: Cannot read the config file gone.conf: no such file"
      })
  void faultsNameTheirFileAndLine(String lines, String message) throws IOException {
    String file = file("a.conf", lines.replace(';', '\n'));
    assertThatThrownBy(() -> load(file))
        .isInstanceOf(StartupException.class)
        .hasMessageStartingWith(file + message)
        .hasMessageNotContaining("secret");
  }

  @Test
  void harmlessRedisSettingsAreAcceptedAndListed() throws IOException {
    Config config =
        load(
            file(
                "a.conf",
                "dynamic-hz yes\ndynamic-hz no\noom-score-adj-values 0 200 800\nreplicaof no one\nuser default on nopass ~* &* +@all"));
    assertThat(config.meaningless()).containsExactly("dynamic-hz", "oom-score-adj-values");
  }

  @Test
  void kubernetesServiceVariablesAreNotSettings() {
    environment.putAll(
        Map.of(
            "VESPER_PORT",
            "tcp://127.0.0.1:1",
            "VESPER_SERVICE_HOST",
            "127.0.0.1",
            "VESPER_GATEWAY_SERVICE_PORT_REDIS",
            "1",
            "VESPER_PORT_6379_TCP_PROTO",
            "tcp",
            "VESPER_JAVA_OPTS",
            "-Xmx1g"));
    assertThat(load().get(NetworkSettings.PORT)).isEqualTo(6379);
    environment.put("VESPER_PROT", "1");
    assertThatThrownBy(this::load)
        .hasMessageContaining("VESPER_PROT")
        .hasMessageContaining("'port'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"conf/vesper.conf", "conf/vesper.json"})
  void sampleFilesStateTheDefaults(String sample) {
    List<Bytes> all = List.of(Bytes.of("*"));
    assertThat(load(sample).matching(all)).isEqualTo(Configs.defaults().matching(all));
  }

  private Config load(String... arguments) {
    return loader.fromCommandLine(List.of(arguments)).await();
  }

  private String file(String name, String text) throws IOException {
    return Files.writeString(dir.resolve(name), text).toString();
  }
}
