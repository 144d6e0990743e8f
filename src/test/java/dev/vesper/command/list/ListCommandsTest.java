package dev.vesper.command.list;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import dev.vesper.testing.TestEngine.LocalClient;
import java.util.List;
import org.junit.jupiter.api.Test;

final class ListCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();

  private LocalClient waiting(String command) {
    LocalClient waiter = engine.connect();
    waiter.send(command);
    assertThat(waiter.hasReply()).isFalse();
    return waiter;
  }

  @Test
  void movingWithinOneListRotatesItAndKeepsItsLifetime() {
    client.given("RPUSH l a", "EXPIRE l 100", "LMOVE l l LEFT RIGHT", "RPUSH l b", "RPOPLPUSH l l");
    client.expect("LRANGE l 0 -1", "[\"b\", \"a\"]");
    client.expect("TTL l", ":100");
  }

  @Test
  void moveToAnotherTypeTakesNothing() {
    client.given("RPUSH l a", "SET s x");
    assertThat(client.call("LMOVE l s LEFT LEFT")).startsWith("-WRONGTYPE");
    client.expect("LLEN l", ":1");
  }

  @Test
  void waitersAreServedInOrderOfArrivalAndLoggedAsPlainPops() {
    LocalClient first = waiting("BLPOP l 0");
    LocalClient second = waiting("BLMOVE l m RIGHT LEFT 0");
    LocalClient third = waiting("BLMPOP 0 1 l LEFT COUNT 9");
    client.given("RPUSH l a b c");
    assertThat(first.read()).isEqualTo("[\"l\", \"a\"]");
    assertThat(second.read()).isEqualTo("\"c\"");
    assertThat(third.read()).isEqualTo("[\"l\", [\"b\"]]");
    assertThat(engine.takeEffects())
        .containsExactly("RPUSH l a b c", "LPOP l", "LMOVE l m RIGHT LEFT", "LPOP l 1");
  }

  @Test
  void waitEndsAtItsTimeout() {
    LocalClient waiter = waiting("BRPOP l 45");
    engine.advance(44_999);
    assertThat(waiter.hasReply()).isFalse();
    engine.advance(2);
    assertThat(waiter.read()).isEqualTo("*-1");
  }

  @Test
  void disconnectedWaiterTakesNothing() {
    waiting("BLPOP l 0").close();
    client.given("RPUSH l a");
    client.expect("LLEN l", ":1");
  }

  @Test
  void anyWayThatAListArrivesWakesItsWaiter() {
    for (String arrival :
        List.of(
            "MULTI;RPUSH l b;LPUSH l a;EXEC",
            "RPUSH m a;RENAME m l",
            "SELECT 1;RPUSH l a;MOVE l 0",
            "SELECT 1;RPUSH l a;SWAPDB 0 1")) {
      client.given("FLUSHALL", "SELECT 0");
      LocalClient waiter = waiting("BLPOP l 0");
      client.given(arrival.split(";", -1));
      assertThat(waiter.read()).as(arrival).isEqualTo("[\"l\", \"a\"]");
    }
  }

  @Test
  void nothingWaitsInsideATransaction() {
    client.given("MULTI", "BLPOP l 0", "BLMOVE l m LEFT LEFT 0");
    client.expect("EXEC", "[*-1, $-1]");
  }

  @Test
  void moveAnnouncesThePushThenThePopThenTheEmptiedKey() {
    Client listener = engine.connect();
    client.given("RPUSH l a", "CONFIG SET notify-keyspace-events EA");
    listener.given("PSUBSCRIBE *");
    client.given("RPOPLPUSH l m");
    for (String event : List.of("lpush", "rpop", "del")) {
      assertThat(listener.next().get(2).text()).isEqualTo("__keyevent@0__:" + event);
    }
  }
}
