package dev.vesper.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;

class CommandTimerTest {
  @Test
  void slowCommandAfterARunOfShortOnesIsTimedAndAllAreCounted() {
    Client client = new TestEngine().connect();
    for (int i = 0; i < 1003; i++) {
      client.given("INCR n");
    }
    client.given("SLOWLOG RESET", "DEBUG POPULATE 500000");
    Reply entry = client.ask("SLOWLOG GET 1").get(0);
    assertThat(entry.get(3).texts()).containsExactly("DEBUG", "POPULATE", "500000");
    assertThat(client.info("cmdstat_incr"))
        .startsWith("calls=1003,")
        .doesNotContain("usec=0,", "-");
  }
}
