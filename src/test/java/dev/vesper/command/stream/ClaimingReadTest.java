package dev.vesper.command.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;

class ClaimingReadTest {
  @Test
  void waitingConsumerClaimsNothingDuringAPause() {
    TestEngine engine = new TestEngine();
    Client client = engine.connect();
    Client waiter = engine.connect();
    client.given("XADD s 1 f v", "XGROUP CREATE s g 0", "XREADGROUP GROUP g first STREAMS s >");
    waiter.send("XREADGROUP GROUP g second BLOCK 0 CLAIM 500 STREAMS s >");
    client.given("CLIENT PAUSE 5000 WRITE");
    engine.advance(1000);
    assertThat(client.call("XPENDING s g")).contains("first");
    client.given("CLIENT UNPAUSE");
    engine.advance(200);
    assertThat(client.call("XPENDING s g")).contains("second");
    assertThat(waiter.read()).contains("1-0");
  }
}
