package dev.vesper.command.key;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();

  @Test
  void deleteIsLoggedAsDelForRedisToRead() {
    client.given("MSET a 1 b 2");
    engine.takeEffects();
    client.expect("DELETE a b c", ":2");
    client.expect("DELETE a", ":0");
    assertThat(engine.takeEffects()).containsExactly("DEL a b c");
  }

  @Test
  void keyExpiresInTheBackgroundAndIsLoggedAsDeleted() {
    client.given("SET k v PX 500");
    engine.takeEffects();
    engine.advance(500);
    client.expect("DBSIZE", ":1");
    engine.advance(100);
    client.expect("DBSIZE", ":0");
    assertThat(engine.takeEffects()).containsExactly("DEL k");
    assertThat(client.info("expired_keys")).isEqualTo("1");
  }

  @Test
  void expiredKeyIsInvisibleBeforeItIsSwept() {
    client.given("SET k 5 PX 1");
    engine.jump(2);
    client.expect("KEYS *", "[]");
    client.expect("INCR k", ":1");
    client.expect("TTL k", ":-1");
  }

  @Test
  void expireHonoursItsConditions() {
    client.given("SET k v");
    client.expect("EXPIRE k 100 GT", ":0");
    client.expect("EXPIRE k 100 LT", ":1");
    client.expect("EXPIRE k 200 NX", ":0");
    client.expect("EXPIRE k 200 XX GT", ":1");
    client.expect("PTTL k", ":200000");
    client.expect("PEXPIREAT k 9223372036854775807", ":1");
    client.expect("PEXPIRETIME k", ":9223372036854775807");
    client.expect("EXPIRE k -1", ":1");
    client.expect("TTL k", ":-2");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 100_000})
  void renameMoveAndCopyCarryValueAndLifetime(int length) {
    client.given(
        "SETRANGE a " + length + " x",
        "EXPIRE a 50",
        "RENAME a b",
        "COPY b c DB 1",
        "APPEND b y",
        "MOVE b 1");
    client.expect("DBSIZE", ":0");
    client.given("SWAPDB 0 1");
    client.expect("GETRANGE b " + length + " -1", "\"xy\"");
    client.expect("GETRANGE c " + length + " -1", "\"x\"");
    client.expect("TTL c", ":50");
    client.expect("RENAMENX b c", ":0");
    client.expect("RENAME a b", "-ERR no such key");
  }

  @Test
  void scanFiltersByPatternAndType() {
    client.given("MSET a1 1 a2 2 b 3");
    assertThat(client.ask("SCAN 0 MATCH a* TYPE STRING").get(1).texts())
        .containsExactlyInAnyOrder("a1", "a2");
    client.expect("SCAN 0 TYPE list", "[\"0\", []]");
    client.expect("SCAN 18446744073709551615", "[\"0\", []]");
    client.expect("SCAN -1", "-ERR invalid cursor");
  }

  @Test
  void idleTimeRunsUntilTheKeyIsUsed() {
    client.given("SET k v");
    engine.advance(7000);
    client.given("TYPE k", "EXISTS k");
    client.expect("OBJECT IDLETIME k", ":7");
    client.given("TOUCH k");
    client.expect("OBJECT IDLETIME k", ":0");
  }

  @Test
  void restoreTakesWhatDumpGaveAndRefusesDamage() {
    client.given("SET k value");
    String payload = client.ask("DUMP k").text();
    assertThat(client.ask(List.of("RESTORE", "k", "0", payload)))
        .hasToString("-BUSYKEY Target key name already exists.");
    assertThat(
            client.ask(List.of("RESTORE", "k", "0", payload.replace("value", "valuE"), "REPLACE")))
        .hasToString("-ERR DUMP payload version or checksum are wrong");
    engine.takeEffects();
    assertThat(client.ask(List.of("RESTORE", "copy", "900", payload, "IDLETIME", "60")))
        .hasToString("+OK");
    client.expect("OBJECT IDLETIME copy", ":60");
    client.expect("GET copy", "\"value\"");
    assertThat(engine.takeEffects())
        .containsExactly(
            "RESTORE copy " + (engine.now() + 900) + " " + payload + " REPLACE ABSTTL");
  }
}
