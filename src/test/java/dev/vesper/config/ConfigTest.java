package dev.vesper.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.settings.DataSettings;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.config.settings.KeyspaceEvents;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.testing.Configs;
import dev.vesper.type.EncodingLimits;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigTest {
  private final Config config = Configs.defaults();

  @Test
  void everyDeclaredSettingIsInTheTable() throws IllegalAccessException {
    for (Class<?> area :
        List.of(
            NetworkSettings.class,
            GeneralSettings.class,
            DataSettings.class,
            PersistenceSettings.class)) {
      for (Field field : area.getFields()) {
        if (field.getType() == Setting.class) {
          Setting<?> named = config.settings().find(field.getName().replace('_', '-'));
          assertThat(field.get(null)).as(field.getName()).isSameAs(named);
        }
      }
    }
  }

  @Test
  void everyDefaultReadsBackAsPrinted() {
    Map<String, String> printed = get("*");
    assertThat(Configs.of(printed).matching(List.of(Bytes.of("*")))).isEqualTo(printed);
    assertThat(DataSettings.limits(config)).isEqualTo(EncodingLimits.DEFAULTS);
  }

  @Test
  void patternsFindAliasesButNotHiddenSettings() {
    assertThat(get("HASH-MAX-*-entries"))
        .containsOnlyKeys("hash-max-listpack-entries", "hash-max-ziplist-entries");
    assertThat(get("key-load-*")).isEmpty();
    assertThat(get("key-load-delay")).containsEntry("key-load-delay", "0");
    assertThat(get("Port").keySet()).containsExactly("Port");
    assertThat(get("rename-command")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "proto-max-bulk-len, 100MB, 104857600",
    "auto-aof-rewrite-min-size, 2k, 2000",
    "hll-sparse-max-bytes, 7b, 7",
    "hz, 9999, 500",
    "appendfsync, ALWAYS, always",
    "rdb-version, AUTO, auto",
    "rdb-version, 9, 9",
    "save, '', ''",
    "save, 1 2  3 4, 1 2 3 4",
    "notify-keyspace-events, EKA, AKE",
    "notify-keyspace-events, mE$g, g$Em",
    "notify-keyspace-events, d, d",
    "maxmemory, 0gb, 0",
    "client-output-buffer-limit, replica 1kb 2 3, normal 0 0 0 slave 1024 2 3 pubsub 33554432 8388608 60"
  })
  void valuesArePrintedInCanonicalForm(String name, String given, String printed) {
    config.set(List.of(Map.entry(name, given)), false);
    assertThat(get(name)).containsEntry(name, printed);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "databases|2|can't set immutable config",
        "databases|16|can't set immutable config",
        "cluster-announce-port|1|can't set immutable config",
        "dir|.|can't set protected config",
        "timeout|1|duplicate parameter",
        "hz|1.5|argument couldn't be parsed into an integer",
        "replica-announce-port|65536|argument must be between 0 and 65535 inclusive",
        "appendonly|true|argument must be 'yes' or 'no'",
        "hll-sparse-max-bytes|99999999999gb|argument must be a memory value",
        "save|1|Invalid save parameters",
        "appendfsync|x|argument(s) must be one of the following: everysec, always, no",
        "shutdown-on-sigint|nosave|not supported by Vesper, and unsafe to ignore; leave it at default"
      })
  void refusedChangeLeavesEverythingAsItWas(String name, String value, String reason) {
    assertThatThrownBy(
            () -> config.set(List.of(Map.entry("timeout", "5"), Map.entry(name, value)), false))
        .hasMessage("CONFIG SET failed (possibly related to argument '" + name + "') - " + reason);
    assertThat(config.get(NetworkSettings.TIMEOUT)).isZero();
  }

  @ParameterizedTest
  @CsvSource({"cluster-announce-ip,''", "tls-cluster,no", "tls-port,0", "http-port,0"})
  void settingThatRedisChangesOrLacksTakesTheValueThatItHas(String name, String value) {
    config.set(List.of(Map.entry(name, value), Map.entry("timeout", "5")), false);
    assertThat(get(name)).containsEntry(name, value);
    assertThat(config.get(NetworkSettings.TIMEOUT)).isEqualTo(5);
  }

  @Test
  void unknownNameIsRefused() {
    assertThatThrownBy(() -> config.set(List.of(Map.entry("nope", "1")), true))
        .hasMessage("Unknown option or number of arguments for CONFIG SET - 'nope'");
  }

  @Test
  void refusingListenerRollsBackTheOthers() {
    List<Integer> seen = new ArrayList<>();
    config.onChange(GeneralSettings.HZ, () -> seen.add(config.get(GeneralSettings.HZ)));
    config.onChange(
        NetworkSettings.TIMEOUT,
        () -> {
          throw new ConfigException("busy");
        });
    assertThatThrownBy(
            () -> config.set(List.of(Map.entry("hz", "20"), Map.entry("timeout", "1")), false))
        .hasMessage("CONFIG SET failed (possibly related to argument 'timeout') - busy");
    assertThat(seen).containsExactly(20, 10);
    assertThat(config.get(NetworkSettings.TIMEOUT)).isZero();
  }

  @Test
  void eachEventClassStandsAlone() {
    String letters = "g$lshzxetdnKEm";
    for (int on : letters.chars().toArray()) {
      KeyspaceEvents events = GeneralSettings.NOTIFY_KEYSPACE_EVENTS.parse(Character.toString(on));
      assertThat(letters.chars().filter(letter -> events.has((char) letter))).containsExactly(on);
    }
  }

  private Map<String, String> get(String pattern) {
    return config.matching(List.of(Bytes.of(pattern)));
  }
}
