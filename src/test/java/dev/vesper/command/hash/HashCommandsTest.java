package dev.vesper.command.hash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.List;
import org.junit.jupiter.api.Test;

final class HashCommandsTest {
  private final TestEngine engine = new TestEngine();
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
  void setWithALifetimeIsLoggedInCommandsOfRedis74() {
    long soon = engine.now() + 10_000;
    client.expect("HSETEX h EX 10 FIELDS 2 a 1 b 2", ":1");
    client.expect("HSETEX h FIELDS 2 a 3 c 4 KEEPTTL", ":1");
    client.expect("HSETEX h FIELDS 1 b 5", ":1");
    client.expect("HTTL h FIELDS 3 a b c", "[:10, :-1, :-1]");
    client.expect("HSETEX h PXAT 1 FIELDS 2 a 1 z 1", ":1");
    client.expect("HGETDEL h FIELDS 3 b b z", "[\"5\", $-1, $-1]");
    assertThat(engine.takeEffects())
        .containsExactly(
            "MULTI",
            "HSET h a 1 b 2",
            "HPEXPIREAT h " + soon + " FIELDS 2 a b",
            "EXEC",
            "MULTI",
            "HSET h a 3 c 4",
            "HPEXPIREAT h " + soon + " FIELDS 1 a",
            "EXEC",
            "HSET h b 5",
            "HDEL h a",
            "HDEL h b");
  }

  @Test
  void conditionsOnTheKeyOrAnyFieldHoldBackTheWholeSet() {
    client.expect("HSETEX h XX FIELDS 1 a 1", ":0");
    client.expect("HSETEX h NX FNX FIELDS 1 a 1", ":1");
    for (String condition : List.of("NX", "FNX", "FXX", "XX FXX")) {
      client.expect("HSETEX h " + condition + " FIELDS 2 b 2 a 2", ":0");
    }
    client.expect("HSETEX h XX FXX FIELDS 1 a 3", ":1");
    client.expect("HGETALL h", "[\"a\", \"3\"]");
    client.expect(
        "HSETEX h FNX FXX FIELDS 1 a 1", "-ERR Only one of FXX or FNX arguments can be specified");
  }

  @Test
  void fieldNamedTwiceIsFoundAsItsFirstChangeLeftIt() {
    client.given("HSET h a 1 b 2");
    client.expect("HEXPIRE h 10 NX FIELDS 2 a a", "[:1, :0]");
    client.expect("HPERSIST h FIELDS 2 a a", "[:1, :-1]");
    client.expect("HEXPIRE h 0 FIELDS 2 a a", "[:2, :-2]");
  }

  @Test
  void failedIncrementCreatesNothing() {
    client.expect("HINCRBYFLOAT h a inf", "-ERR value is NaN or Infinity");
    client.expect("EXISTS h", ":0");
  }
}
