package dev.vesper.command.hash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.Engine;
import org.junit.jupiter.api.Test;

final class HashCommandsTest {
  private final Engine engine = new Engine();
  private final Client client = engine.connect();

  @Test
  void fieldGoesWhenItsTimeIsUpAndTheKeyWithTheLast() {
    client.given("HSET h a 1 b 2", "HPEXPIRE h 1100 FIELDS 1 a");
    client.expect("HTTL h FIELDS 3 a b c", "[:2, :-1, :-2]");
    engine.jump(1101);
    client.expect("HKEYS h", "[\"b\"]");
    client.expect("HEXPIRE h 0 FIELDS 2 a b", "[:-2, :2]");
    client.expect("EXISTS h", ":0");
  }

  @Test
  void incrementByFloatKeepsTheLifetimeAlsoInItsEffect() {
    client.given("HSET h a 0.1", "HEXPIRE h 10 FIELDS 1 a");
    String expiry = "HPEXPIREAT h " + (engine.now() + 10_000) + " FIELDS 1 a";
    client.expect("HINCRBYFLOAT h a 0.2", "\"0.3\"");
    client.expect("HTTL h FIELDS 1 a", "[:10]");
    assertThat(engine.takeEffects())
        .containsExactly("HSET h a 0.1", expiry, "MULTI", "HSET h a 0.3", expiry, "EXEC");
  }

  @Test
  void failedIncrementCreatesNothing() {
    client.expect("HINCRBYFLOAT h a inf", "-ERR value is NaN or Infinity");
    client.expect("EXISTS h", ":0");
  }
}
