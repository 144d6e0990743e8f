package dev.vesper.admin.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MonitoringTest {
  private final TestEngine engine =
      new TestEngine(Map.of("slowlog-log-slower-than", "0", "slowlog-max-len", "3"));
  private final TestEngine.LocalClient client = engine.connect();
  private final TestEngine.LocalClient monitor = engine.connect();

  @Test
  void slowLogKeepsTheLatestAbridged() {
    client.given("CLIENT SETNAME me", "PING", "SET k " + "x".repeat(130), "MGET" + " k".repeat(40));
    Reply log = client.ask("SLOWLOG GET -1");
    assertThat(log.elements()).map(line -> line.get(0).number()).containsExactly(3L, 2L, 1L);
    assertThat(log.get(0).get(3).texts()).hasSize(32).endsWith("... (10 more arguments)");
    assertThat(log.get(1).get(3).texts()).endsWith("x".repeat(128) + "... (2 more bytes)");
    assertThat(log.get(0).get(5).text()).isEqualTo("me");
    client.given("CONFIG SET slowlog-log-slower-than -1", "SLOWLOG RESET");
    client.expect("SLOWLOG LEN", ":0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "AUTH secret",
        "HELLO 2 AUTH default secret",
        "CONFIG SET hz 10 masterauth secret",
        "CONFIG SET x masterauth secret"
      })
  void secretsAreShownToNobody(String command) {
    monitor.given("MONITOR");
    client.call(command);
    assertThat(client.call("SLOWLOG GET 1")).contains("(redacted)").doesNotContain("secret");
    assertThat(monitor.hasReply() ? monitor.read() : "").doesNotContain("secret");
  }

  @Test
  void monitorSeesEachCommandOnceAsText() {
    monitor.given("MONITOR");
    client.send("BLPOP q 0");
    engine.connect().given("CONFIG GET hz", "MULTI", "RPUSH q \"a\\r\\n\"", "EXEC");
    List<String> seen = new ArrayList<>();
    while (monitor.hasReply()) {
      seen.add(monitor.read().replace("+1800000000.000000 [0 ] ", ""));
    }
    assertThat(seen)
        .containsExactly(
            "\"BLPOP\" \"q\" \"0\"", "\"MULTI\"", "\"RPUSH\" \"q\" \"a\\r\\n\"", "\"EXEC\"");
    monitor.expect("RESET", "+RESET");
    client.send("PING");
    assertThat(monitor.hasReply()).isFalse();
  }

  @Test
  void latencyKeepsTheWorstSpikeOfEachSecond() {
    client.given("CONFIG SET latency-monitor-threshold 100000");
    // The slices of background work are the one event whose length a test can choose.
    LongConsumer slice = engine.parts().tidying()::reportSlice;
    Stream.of(99, 300, 200).forEach(seconds -> slice.accept(seconds * 1_000_000_000L));
    engine.jump(1000);
    slice.accept(150_000_000_000L);
    client.expect(
        "LATENCY HISTORY expire-cycle", "[[:1800000000, :300000], [:1800000001, :150000]]");
    client.expect("LATENCY LATEST", "[[\"expire-cycle\", :1800000001, :150000, :300000]]");
    assertThat(client.ask("LATENCY GRAPH expire-cycle").text())
        .contains("high 300000 ms, low 150000 ms");
    client.expect("LATENCY RESET", ":1");
  }

  @Test
  void histogramCountsEachCall() {
    client.given("SET k v", "GET k", "GET k");
    Reply get = client.ask("LATENCY HISTOGRAM get nosuch");
    assertThat(get.elements()).hasSize(2);
    assertThat(get.get(1).get(1).number()).isEqualTo(2);
    assertThat(get.get(1).get(3).texts()).endsWith("2");
    assertThat(client.info("latency_percentiles_usec_get"))
        .matches("p50=[\\d.]+,p99=[\\d.]+,p99\\.9=[\\d.]+");
  }

  @Test
  void memoryUsageFollowsTheValue() {
    client.given("SET small v", "SETRANGE large 99999 x");
    client.expect("MEMORY USAGE small", ":24");
    assertThat(client.ask("MEMORY USAGE large SAMPLES 0").number()).isBetween(100_000L, 100_200L);
    client.expect("MEMORY USAGE missing", "$-1");
    assertThat(client.ask("MEMORY STATS").texts()).containsSequence("keys.count", "2");
  }

  @Test
  void noTouchLeavesIdleTimeAloneButForTouch() {
    client.given("SET k v", "CLIENT NO-TOUCH ON");
    engine.advance(5000);
    client.given("GET k");
    client.expect("OBJECT IDLETIME k", ":5");
    client.given("TOUCH k");
    client.expect("OBJECT IDLETIME k", ":0");
  }
}
