package dev.vesper.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.Vesper;
import dev.vesper.junit.Faults;
import dev.vesper.junit.VesperExtension;
import dev.vesper.testing.Client;
import dev.vesper.testing.SocketClient;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import redis.clients.jedis.Jedis;

@ExtendWith(VesperExtension.class)
class CommandLogTest {
  @RepeatedTest(2)
  void eachCommandOfThisTestIsListedOnceWhateverBecameOfIt(Vesper server, Faults faults) {
    faults.delay("GET", Duration.ofMillis(1));
    faults.fail("INCR", "ERR broken");
    List<String> sent =
        List.of("GET k", "GET k", "INCR n", "nonsense 1", "MULTI", "SET k v", "EXEC", "RESET");
    try (Client client = new SocketClient(server.port())) {
      sent.forEach(client::call);
    }
    assertThat(server.receivedCommands()).map(words -> String.join(" ", words)).isEqualTo(sent);
  }

  @Test
  void passwordsAndTheCallsOfScriptsAreLeftOut(Vesper server) {
    try (Client client = new SocketClient(server.port())) {
      client.call("AUTH secret");
      client.call("EVAL \"return redis.call('PING')\" 0");
    }
    assertThat(server.receivedCommands())
        .containsExactly(
            List.of("AUTH", "(redacted)"), List.of("EVAL", "return redis.call('PING')", "0"));
  }

  @Test
  void longWordsAreCutAndOldCommandsDropped(Vesper server) {
    String value = "é".repeat(50_000);
    try (Jedis redis = new Jedis(server.host(), server.port())) {
      for (int i = 0; i < 400; i++) {
        redis.set("k" + i % 2, value);
      }
      assertThat(server.receivedCommands())
          .hasSizeBetween(100, 300)
          .last()
          .isEqualTo(List.of("SET", "k1", value.substring(0, 32 << 10)));
      assertThat(redis.get("k1")).isEqualTo(value);
    }
  }

  @Test
  void serverThatDoesNotRecordSaysSo() {
    try (Vesper server = Vesper.builder().start()) {
      assertThatThrownBy(server::receivedCommands).hasMessageContaining("recordCommands()");
    }
  }
}
