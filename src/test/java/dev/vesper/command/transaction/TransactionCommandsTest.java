package dev.vesper.command.transaction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TransactionCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final TestEngine.LocalClient client = engine.connect();
  private final TestEngine.LocalClient other = engine.connect();

  @Test
  void errorWhileRunningLeavesTheRestToRun() {
    client.given("MULTI", "SET k v", "INCR k", "SELECT 1", "SET k w");
    client.expect("EXEC", "[+OK, -ERR value is not an integer or out of range, +OK, +OK]");
    assertThat(engine.takeEffects()).containsExactly("MULTI", "SET k v", "SET k w", "EXEC");
  }

  @ParameterizedTest
  @ValueSource(strings = {"NOSUCH", "GET", "CONFIG NOSUCH"})
  void errorWhileQueueingRunsNothing(String command) {
    client.given("MULTI", "SET k v");
    assertThat(client.call(command)).startsWith("-ERR");
    client.expect("EXEC", "-EXECABORT Transaction discarded because of previous errors.");
    client.expect("EXISTS k", ":0");
  }

  @ParameterizedTest
  @CsvSource({
    "SET k v, true",
    "EXPIRE k 9, true",
    "RENAME k j, true",
    "FLUSHALL, true",
    "SWAPDB 0 1, true",
    "GET k, false",
    "SET j v, false",
    "SETNX k w, false",
    "SWAPDB 1 2, false"
  })
  void watchBreaksOnlyWhenItsKeyChanges(String command, boolean breaks) {
    client.given("SET k v", "WATCH k", "MULTI", "PING");
    other.given(command);
    client.expect("EXEC", breaks ? "*-1" : "[+PONG]");
  }

  @Test
  void watchBreaksWhenItsKeyExpiresButNotIfItHadAlready() {
    client.given("SET k v PX 10", "SET old v PX 1");
    engine.jump(5);
    client.given("WATCH old", "MULTI");
    client.expect("EXEC", "[]");
    client.given("WATCH k", "MULTI");
    engine.jump(10);
    client.expect("EXEC", "*-1");
  }

  @Test
  void suspendedCommandKeepsTheTransactionAtomic() {
    client.given("SET k 1 PX 50", "MULTI", "INCR k", "DEBUG SLEEP 1", "INCR k");
    client.send("EXEC");
    other.send("GET k");
    engine.advance(999);
    assertThat(client.hasReply() || other.hasReply()).isFalse();
    engine.advance(1);
    assertThat(client.read()).isEqualTo("[:2, +OK, :3]");
    assertThat(other.read()).isEqualTo("$-1");
  }
}
