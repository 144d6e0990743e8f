package dev.vesper.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PauseTest {
  private final TestEngine engine = new TestEngine();
  private final TestEngine.LocalClient admin = engine.connect();
  private final TestEngine.LocalClient client = engine.connect();

  @Test
  void pauseHoldsEveryCommandUntilItsTime() {
    admin.given("CLIENT PAUSE 500");
    client.send("PING");
    engine.advance(500);
    assertThat(client.hasReply()).isFalse();
    engine.advance(1);
    assertThat(client.read()).isEqualTo("+PONG");
  }

  @ParameterizedTest
  @ValueSource(strings = {"SET k v", "PUBLISH news x", "EXEC"})
  void pauseOfWritesLetsReadsThroughAndRemovesNoKey(String write) {
    admin.given("SET brief v PX 10");
    if (write.equals("EXEC")) {
      client.given("MULTI", "SET k v");
    }
    admin.given("CLIENT PAUSE 60000 WRITE");
    engine.takeEffects();
    client.send(write);
    engine.advance(1000);
    admin.expect("GET brief", "$-1");
    admin.expect("RANDOMKEY", "$-1");
    assertThat(client.hasReply()).isFalse();
    assertThat(engine.takeEffects()).isEmpty();
    admin.given("CLIENT UNPAUSE");
    assertThat(client.next().isError()).isFalse();
  }
}
