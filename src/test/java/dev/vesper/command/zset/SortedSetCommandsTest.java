package dev.vesper.command.zset;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;

final class SortedSetCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();

  @Test
  void oneBadScoreAddsNoMember() {
    client.expect("ZADD z 1 a nan b", "-ERR value is not a valid float");
    client.expect("EXISTS z", ":0");
  }

  @Test
  void scoresComeInPairsOnlyInResp3() {
    client.given("ZADD z 1.5 a");
    client.expect("ZRANGE z 0 -1 WITHSCORES", "[\"a\", \"1.5\"]");
    client.given("HELLO 3");
    client.expect("ZRANGE z 0 -1 WITHSCORES", "[[\"a\", ,1.5]]");
  }

  @Test
  void servedWaiterIsLoggedAsAPlainPop() {
    Client waiter = engine.connect();
    waiter.send("BZPOPMAX z 0");
    client.given("ZADD z 1 a 2 b");
    assertThat(waiter.read()).isEqualTo("[\"z\", \"b\", \"2\"]");
    assertThat(engine.takeEffects()).containsExactly("ZADD z 1 a 2 b", "ZPOPMAX z 1");
  }

  @Test
  void oppositeInfinitiesSumToZero() {
    client.given("ZADD y inf a", "ZADD z -inf a");
    client.expect("ZUNION 2 y z WITHSCORES", "[\"a\", \"0\"]");
  }
}
