package dev.vesper.command.pubsub;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PubSubCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final TestEngine.LocalClient listener = engine.connect();
  private final Client client = engine.connect();

  @Test
  void messageReachesChannelsAndPatternsButNotShards() {
    listener.expect("SUBSCRIBE news", "[\"subscribe\", \"news\", :1]");
    listener.expect("PSUBSCRIBE n*", "[\"psubscribe\", \"n*\", :2]");
    listener.expect("SSUBSCRIBE news", "[\"ssubscribe\", \"news\", :1]");
    client.expect("PUBLISH news a", ":2");
    client.expect("SPUBLISH news b", ":1");
    assertThat(Stream.generate(() -> listener.next().texts().toString()).limit(3))
        .containsExactly("[message, news, a]", "[pmessage, n*, news, a]", "[smessage, news, b]");
    client.expect("PUBSUB NUMSUB news other", "[\"news\", :1, \"other\", :0]");
    listener.close();
    client.expect("PUBSUB CHANNELS", "[]");
    client.expect("PUBSUB NUMPAT", ":0");
  }

  @Test
  void resp2SubscriberMayOnlyManageItsSubscriptions() {
    listener.given("SUBSCRIBE news");
    assertThat(listener.call("GET k")).startsWith("-ERR Can't execute 'get': only (P|S)SUBSCRIBE");
    listener.expect("PING", "[\"pong\", \"\"]");
    listener.expect("UNSUBSCRIBE", "[\"unsubscribe\", \"news\", :0]");
    listener.expect("UNSUBSCRIBE", "[\"unsubscribe\", $-1, :0]");
    listener.expect("GET k", "$-1");
  }

  @Test
  void pushNeverLandsInsideAReply() {
    listener.given("HELLO 3", "SUBSCRIBE news", "MULTI", "PUBLISH news a", "PING");
    listener.expect("EXEC", "[:1, +PONG]");
    assertThat(listener.read()).isEqualTo(">[\"message\", \"news\", \"a\"]");
  }

  @Test
  void notificationsFollowTheSettingAtRunTime() {
    listener.given("PSUBSCRIBE __key*");
    client.given(
        "SET silent v", "CONFIG SET notify-keyspace-events KA", "SET k v PX 5", "RENAME k j");
    engine.advance(100);
    client.given("CONFIG SET notify-keyspace-events Emn", "GET k", "SET k v");
    List<String> heard = new ArrayList<>();
    while (listener.hasReply()) {
      heard.add(String.join(" ", listener.next().texts().subList(2, 4)));
    }
    assertThat(heard)
        .containsExactly(
            "__keyspace@0__:k set",
            "__keyspace@0__:k expire",
            "__keyspace@0__:k rename_from",
            "__keyspace@0__:j rename_to",
            "__keyspace@0__:j expired",
            "__keyevent@0__:keymiss k",
            "__keyevent@0__:new k");
  }
}
