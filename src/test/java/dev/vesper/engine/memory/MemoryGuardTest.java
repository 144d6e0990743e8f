package dev.vesper.engine.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.TestEngine;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryGuardTest {
  private static final String VALUE = "v".repeat(100);
  private static final long LIMIT = 1 << 20;

  private TestEngine engine;
  private TestEngine.LocalClient client;

  private void start(String policy) {
    engine = new TestEngine(Map.of("maxmemory", "1mb", "maxmemory-policy", policy));
    client = engine.connect();
  }

  private long existing(String pattern) {
    return client.ask("KEYS " + pattern).elements().size();
  }

  @ParameterizedTest
  @ValueSource(strings = {"noeviction", "volatile-lru", "volatile-ttl"})
  void withNothingToEvictWritesAreRefusedAndReadsAndDeletesGoOn(String policy) {
    start(policy);
    int stored = 0;
    while (client.call("SET k" + stored + " " + VALUE).equals("+OK")) {
      assertThat(stored++).isLessThan(20_000);
    }
    client.expect("APPEND k0 x", "-" + MemoryGuard.REFUSAL.line());
    client.expect("DBSIZE", ":" + stored);
    client.expect("GET k0", '"' + VALUE + '"');
    IntStream.range(0, 1000).forEach(i -> client.expect("DEL k" + i, ":1"));
    client.expect("SET k0 v", "+OK");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "allkeys-lru",
        "allkeys-lfu",
        "allkeys-random",
        "volatile-lru",
        "volatile-lfu",
        "volatile-random",
        "volatile-ttl"
      })
  void policyKeepsMemoryAtTheLimitAndLogsItsEvictions(String policy) {
    start(policy);
    // So many that keys with a lifetime are few, and must be found through the pages' deadlines.
    IntStream.range(0, 7000).forEach(i -> client.given("SET lasting" + i + " " + VALUE));
    IntStream.range(0, 10_000)
        .forEach(i -> client.given("SELECT " + i % 2, "SET brief" + i + " " + VALUE + " EX 1000"));
    client.given("SELECT 0");
    assertThat(Long.parseLong(client.info("used_memory"))).isBetween(LIMIT * 9 / 10, LIMIT);
    assertThat(existing("lasting*") == 7000).isEqualTo(policy.startsWith("volatile"));
    long logged = engine.takeEffects().stream().filter(effect -> effect.startsWith("DEL ")).count();
    assertThat(client.info("evicted_keys")).isEqualTo(Long.toString(logged));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"allkeys-lru", "allkeys-lfu", "volatile-lru", "volatile-lfu", "volatile-ttl"})
  void keysThatAreWantedStay(String policy) {
    start(policy);
    IntStream.range(0, 500).forEach(i -> client.given("SET hot" + i + " " + VALUE + " EX 90000"));
    for (int round = 0; round < 20; round++) {
      engine.jump(1000);
      IntStream.range(0, 500).forEach(i -> client.given("GET hot" + i));
      for (int i = 0; i < 1000; i++) {
        client.given("SET cold" + round + ":" + i + " " + VALUE + " EX 1000");
      }
    }
    assertThat(existing("hot*")).isGreaterThan(490);
  }

  @Test
  void countOfUsesRisesSlowlyAndDecays() {
    start("allkeys-lfu");
    client.given("SET k v");
    client.expect("OBJECT FREQ k", ":5");
    IntStream.range(0, 1000).forEach(i -> client.given("GET k"));
    long count = client.ask("OBJECT FREQ k").number();
    assertThat(count).isBetween(8L, 40L);
    engine.jump(3 * 60_000);
    client.expect("OBJECT FREQ k", ":" + (count - 3));
    assertThat(client.call("OBJECT IDLETIME k"))
        .startsWith("-ERR An LFU maxmemory policy is selected");
  }

  @Test
  void transactionIsRefusedWholeWhenMemoryRanOutAfterItWasQueued() {
    start("noeviction");
    client.given("SET a 1", "MULTI", "DEL a", "SET b 2");
    engine.connect().given("CONFIG SET maxmemory 1");
    client.expect(
        "EXEC", "-EXECABORT Transaction discarded because of: " + MemoryGuard.REFUSAL.line());
    client.expect("GET a", "\"1\"");
  }

  @Test
  void largestClientIsClosedAtMaxmemoryClientsUnlessItIsSpared() {
    start("noeviction");
    TestEngine.LocalClient spared = engine.connect();
    TestEngine.LocalClient greedy = engine.connect();
    spared.given(
        "CONFIG SET maxmemory-clients 50%",
        "CLIENT NO-EVICT ON", "MULTI", "ECHO " + VALUE.repeat(4000));
    greedy.given("MULTI", "ECHO " + VALUE.repeat(2000));
    engine.advance(100);
    assertThat(Stream.of(client, spared, greedy).map(TestEngine.LocalClient::isClosedByServer))
        .containsExactly(false, false, true);
  }
}
