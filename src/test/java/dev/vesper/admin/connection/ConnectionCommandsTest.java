package dev.vesper.admin.connection;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.TestEngine;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConnectionCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final TestEngine.LocalClient client = engine.connect();
  private final TestEngine.LocalClient other = engine.connect();

  @Test
  void helloSwitchesTheProtocolUntilReset() {
    assertThat(client.call("HELLO 3 SETNAME me"))
        .startsWith("%[\"server\", \"redis\", \"version\", \"8.8.0\", \"proto\", :3");
    client.expect("HELLO 4", "-NOPROTO unsupported protocol version");
    client.expect("GET k", "_");
    client.expect("CLIENT GETNAME", "\"me\"");
    client.given("SELECT 3", "SET k v", "MULTI");
    client.expect("RESET", "+RESET");
    client.expect("GET k", "$-1");
    client.expect("CLIENT GETNAME", "$-1");
  }

  @Test
  void unknownCommandsAreQuotedAsText() {
    client.expect(
        "\"no\\r\\nsuch\" a b",
        "-ERR unknown command 'no  such', with args beginning with: 'a' 'b' ");
    client.expect("client nosuch", "-ERR unknown subcommand 'nosuch'. Try CLIENT HELP.");
    client.expect("CLIENT ID 1", "-ERR wrong number of arguments for 'client|id' command");
    client.expect("SELECT 16", "-ERR DB index is out of range");
  }

  @Test
  void namesCannotForgeFieldsOfTheClientList() {
    assertThat(client.call("CLIENT SETNAME 'a db=9'"))
        .startsWith("-ERR Client names cannot contain");
    client.given("CLIENT SETNAME a", "CLIENT SETINFO LIB-NAME lib", "SELECT 2");
    assertThat(other.ask("CLIENT LIST ID 1").text())
        .contains(" name=a ", " db=2 ", " cmd=select ", " lib-name=lib ")
        .hasLineCount(1);
  }

  @Test
  void replyModesWithholdReplies() {
    List.of(
            "CLIENT REPLY SKIP",
            "ECHO 1",
            "ECHO 2",
            "CLIENT REPLY OFF",
            "ECHO 3",
            "CLIENT REPLY ON")
        .forEach(client::send);
    assertThat(List.of(client.read(), client.read())).containsExactly("\"2\"", "+OK");
    assertThat(client.hasReply()).isFalse();
  }

  @Test
  void unblockEndsAWaitAndLetsTheCommandsBehindItRun() {
    client.send("BLPOP q 0");
    client.send("PING");
    assertThat(client.hasReply()).isFalse();
    other.expect("CLIENT UNBLOCK 1 ERROR", ":1");
    assertThat(List.of(client.read(), client.read()))
        .containsExactly("-UNBLOCKED client unblocked via CLIENT UNBLOCK", "+PONG");
    other.expect("CLIENT UNBLOCK 1", ":0");
  }

  @Test
  void killSparesTheCallerUnlessAsked() {
    client.expect("CLIENT KILL TYPE normal", ":1");
    assertThat(other.isClosedByServer()).isTrue();
    client.expect("CLIENT KILL ID 1 SKIPME no", ":1");
    assertThat(client.isClosedByServer()).isTrue();
  }

  @Test
  void idleClientTimesOutButASubscriberDoesNot() {
    other.given("CONFIG SET timeout 5", "SUBSCRIBE news");
    engine.advance(5000);
    assertThat(client.isClosedByServer()).isFalse();
    engine.advance(100);
    assertThat(client.isClosedByServer()).isTrue();
    assertThat(other.isClosedByServer()).isFalse();
  }
}
