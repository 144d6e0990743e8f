package dev.vesper.junit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.ManualClock;
import dev.vesper.Vesper;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.SocketClient;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VesperExtension.class)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class InjectedClockTest {
  @Test
  @Order(1)
  void clockDrivesTheServerOfATestThatTakesIt(Vesper server, ManualClock clock) {
    try (Client client = new SocketClient(server.port());
        SocketClient blocked = new SocketClient(server.port())) {
      client.given("SET k v PX 1000");
      blocked.send("BLPOP nothing 3600");
      Await.until("BLPOP", () -> client.info("blocked_clients").equals("1"));
      client.expect("PTTL k", ":1000");
      clock.advance(Duration.ofDays(2));
      client.expect("EXISTS k", ":0");
      assertThat(client.info("blocked_clients")).isEqualTo("0");
    }
  }

  @Test
  @Order(2)
  void timeRunsOnFromThereForATestThatDoesNot(Vesper server) {
    try (Client client = new SocketClient(server.port())) {
      client.given("SET k v EX 1000", "SET brief v PX 1");
      assertThat(client.ask("EXPIRETIME k").number())
          .isGreaterThan(Instant.now().plus(Duration.ofDays(1)).getEpochSecond());
      Await.until("expiry", () -> client.ask("EXISTS brief").number() == 0);
    }
  }

  @Nested
  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  class TakenByAClass {
    private ManualClock kept;

    @BeforeAll
    void keep(ManualClock clock) {
      kept = clock;
    }

    @RepeatedTest(2)
    void clockLastsForAllItsTests(ManualClock clock) {
      assertThat(clock).isSameAs(kept);
    }
  }
}
