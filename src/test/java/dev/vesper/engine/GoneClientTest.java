package dev.vesper.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GoneClientTest {
  private final TestEngine engine = new TestEngine();
  private final Client producer = engine.connect();
  private final Client worker = engine.connect();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "BLPOP jobs 0",
        "LPOP jobs",
        "BLMOVE jobs mine LEFT LEFT 0",
        "EVAL \"return redis.call('lpop', 'jobs')\" 0"
      })
  void clientThatLeftDuringAPauseTakesNoJob(String command) {
    producer.given("RPUSH jobs 1", "CLIENT PAUSE 1000 WRITE");
    worker.send(command);
    worker.close();
    producer.given("CLIENT UNPAUSE");
    producer.expect("LLEN jobs", ":1");
  }

  @Test
  void clientThatLeftWhileTheServerWasHeldTakesNoJob() {
    producer.given("RPUSH jobs 1");
    producer.send("DEBUG SLEEP 1");
    worker.send("BLPOP jobs 0");
    worker.close();
    engine.advance(1000);
    assertThat(producer.read()).isEqualTo("+OK");
    producer.expect("LLEN jobs", ":1");
  }
}
