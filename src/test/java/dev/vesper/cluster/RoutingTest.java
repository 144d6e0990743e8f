package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.memory.Budget;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What clients see of three storage nodes and a gateway. The keys b, c and a are one on each. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RoutingTest {
  private LocalCluster cluster;
  private SocketClient client;
  private SocketClient other;

  @BeforeAll
  void start(@TempDir Path dir) throws IOException {
    cluster = new LocalCluster(dir, "cluster-shards", "3");
    cluster.add().connect().expect("GET a", "-CLUSTERDOWN The cluster is down");
    cluster.add();
    cluster.add();
    cluster.add("cluster-role", "gateway");
  }

  @AfterAll
  void stop() {
    cluster.close();
  }

  @BeforeEach
  void connect() {
    cluster.awaitSettled();
    client = cluster.get(3).connect();
    other = cluster.get(0).connect();
    client.given("FLUSHALL", "FUNCTION FLUSH");
  }

  @AfterEach
  void disconnect() {
    client.close();
    other.close();
  }

  /** The request, what is kept in case its slot has moved, and a copy for each link must fit. */
  @ParameterizedTest
  @CsvSource({"SET a, 2.5", "PUBLISH channel, 3.5"})
  void requestThatTheLinksHaveNoRoomForIsRefused(String command, double roomInCopies) {
    int size = (int) (Budget.JVM.slack() / 2) + (1 << 20); // A link may overdraw for less.
    List<String> words = new ArrayList<>(List.of(command.split(" ", -1)));
    words.add("x".repeat(size));
    Ledger ledger = new Ledger(Budget.JVM, (asker, bytes) -> false);
    try {
      ledger.open(Use.SNAPSHOT).charge(Budget.JVM.room() - (long) (roomInCopies * size));
      assertThat(client.ask(words).toString()).startsWith("-OOM");
    } finally {
      ledger.close();
    }
    client.expect("EXISTS a b c", ":0");
  }

  @Test
  void commandsOnManyKeysFanOut() {
    client.given("MSET a 1 b 2 c 3 a 4");
    other.expect("MGET c nothing a b", "[\"3\", $-1, \"4\", \"2\"]");
    client.expect("MSET a 1 b", "-ERR wrong number of arguments for 'mset' command");
    client.expect("EXISTS a b c a nothing", ":4");
    client.expect("TOUCH a b", ":2");
    client.expect("DBSIZE", ":3");
    assertThat(client.ask("KEYS *").texts()).containsExactlyInAnyOrder("a", "b", "c");
    assertThat(client.ask("RANDOMKEY").text()).isIn("a", "b", "c");
    client.expect("UNLINK a b nothing", ":2");
    client.given("SELECT 1", "HELLO 3");
    client.expect("MGET b c", "[_, _]");
    client.expect("RANDOMKEY", "_");
  }

  @Test
  void gatewayCannotBeMadeToKeepFiles() {
    for (String setting : List.of("appendonly yes", "save '1 1'")) {
      assertThat(client.call("CONFIG SET " + setting)).endsWith("a gateway holds no data");
    }
    client.expect("CONFIG GET appendonly", "[\"appendonly\", \"no\"]");
    client.expect("CONFIG GET save", "[\"save\", \"\"]");
  }

  @Test
  void otherCommandsStayWithinOneSlot() {
    client.given("SADD {t}a 1", "SADD {t}b 2", "SORT {t}a BY {t}w* GET #");
    client.expect("SUNIONSTORE {t}c {t}a {t}b", ":2");
    for (String line :
        List.of(
            "SUNION a b",
            "MSETNX a 1 b 2",
            "WATCH a b",
            "SORT {t}a BY w*",
            "EVAL 'return 1' 2 a b",
            "EVAL \"return redis.call('GET', 'b')\" 1 a")) {
      assertThat(client.call(line)).as(line).startsWith("-CROSSSLOT");
    }
    assertThat(client.call("EVAL \"#!lua flags=no-cluster\\nreturn 1\" 0")).contains("no-cluster");
  }

  @Test
  void scanGivesEachKeyOnceAndADirectPortOnlyItsOwn() {
    List<String> keys = IntStream.range(0, 500).mapToObj(i -> "k" + i).toList();
    keys.forEach(key -> client.given("SET " + key + " v"));
    assertThat(scan(other)).containsExactlyInAnyOrderElementsOf(keys);
    List<String> byNode = new ArrayList<>();
    for (int node = 0; node < 4; node++) {
      try (SocketClient direct = new SocketClient(cluster.get(node).directPort())) {
        byNode.addAll(scan(direct));
        assertThat(direct.call("GET k0")).matches("\"v\"|-MOVED 8579 127.0.0.1:\\d+");
      }
    }
    assertThat(byNode).containsExactlyInAnyOrderElementsOf(keys);
  }

  private static List<String> scan(Client from) {
    List<String> keys = new ArrayList<>();
    String cursor = "0";
    do {
      Reply page = from.ask("SCAN " + cursor + " COUNT 30");
      cursor = page.get(0).text();
      assertThat(Long.parseLong(cursor)).isLessThan(1L << 53);
      keys.addAll(page.get(1).texts());
    } while (!cursor.equals("0"));
    return keys;
  }

  @Test
  void transactionsRunOnTheNodeOfTheirSlot() {
    client.given("WATCH a", "MULTI", "INCR a", "SELECT 2", "INCR {a}2");
    client.expect("EXEC", "[:1, +OK, :1]");
    client.expect("GET {a}2", "\"1\"");
    client.given("SELECT 0", "WATCH a");
    other.given("SET a 5");
    client.given("MULTI", "INCR a");
    client.expect("EXEC", "*-1");
    client.given("WATCH a", "UNWATCH");
    other.given("SET a 6");
    client.given("MULTI", "INCR a");
    client.expect("EXEC", "[:7]");
    for (String second : List.of("INCR b", "DBSIZE", "CLIENT SETNAME x")) {
      client.given("MULTI", "INCR a", second);
      assertThat(client.call("EXEC")).startsWith("-CROSSSLOT");
    }
    client.expect("GET a", "\"7\"");
    client.given("MULTI", "PUBSUB NUMPAT");
    assertThat(client.call("EXEC")).startsWith("-CROSSSLOT");
  }

  @Test
  void transactionCarriesItsLargeValuesToTheOwner() {
    String value = "0123456789".repeat(20_000);
    client.given("MULTI");
    client.sendRaw("*3\r\n$3\r\nSET\r\n$1\r\na\r\n$200000\r\n" + value + "\r\n");
    assertThat(client.read()).isEqualTo("+QUEUED");
    client.expect("EXEC", "[+OK]");
    assertThat(other.ask("GET a").text()).isEqualTo(value);
  }

  @Test
  void transactionStaysWholeIfItsUserLosesMultiMeanwhile() {
    other.given("ACL SETUSER writer on >pw ~* +@all");
    client.given("AUTH writer pw", "MULTI", "INCR a");
    other.given("ACL SETUSER writer -multi");
    client.expect("EXEC", "[:1]");
  }

  @Test
  void whatCoversOneNodeIsRefusedToAPlainClient() {
    assertThat(Stream.of("SYNC", "PSYNC ? -1", "CLIENT TRACKING ON").map(client::call))
        .allMatch(reply -> reply.contains("only on a node's direct port"));
  }

  @Test
  void proxySessionDoesNotWaitForAClosedClientToRead() {
    String id = client.ask("CLIENT ID").text();
    Client operator = cluster.get(3).connect();
    client.given("SETRANGE a 1000000 x");
    client.sendRaw("INCR {a}first\r\n" + "GET a\r\n".repeat(400) + "RPUSH {a}last 1\r\n");
    Await.until("all to be sent", () -> operator.call("CLIENT LIST ID " + id).contains("rpush"));
    operator.given("CLIENT KILL ID " + id, "EXISTS a");
    Await.until(
        "the proxy session's last command", () -> other.call("EXISTS {a}last").equals(":1"));
  }

  @Test
  void blockedClientIsServedUnblockedOrForgotten() {
    String id = client.ask("CLIENT ID").text();
    client.sendRaw("BLPOP a 0\r\nPING\r\n");
    awaitBlocked(1);
    other.given("RPUSH a 1");
    assertThat(client.read() + client.read()).isEqualTo("[\"a\", \"1\"]+PONG");
    client.send("BLPOP a 0");
    awaitBlocked(1);
    cluster.get(3).connect().expect("CLIENT UNBLOCK " + id + " ERROR", ":1");
    assertThat(client.read()).startsWith("-UNBLOCKED");
    client.expect("BLPOP a 0.01", "*-1");
    client.send("BLPOP a 0");
    awaitBlocked(1);
    client.close();
    awaitBlocked(0);
    other.given("RPUSH a 2");
    other.expect("LLEN a", ":1");
  }

  private void awaitBlocked(int count) {
    List<SocketClient> nodes =
        IntStream.range(0, 3).mapToObj(node -> cluster.get(node).connect()).toList();
    Await.until(
        "blocked clients",
        () ->
            nodes.stream().mapToInt(node -> Integer.parseInt(node.info("blocked_clients"))).sum()
                == count);
  }

  @Test
  void clientThatShutsItsSendingSideGetsItsReplies() throws IOException {
    client.sendRaw("RPUSH a 1\r\nCLIENT REPLY SKIP\r\nINCR b\r\nINCR b\r\nBLPOP a 0\r\n");
    client.socket().shutdownOutput();
    assertThat(client.read() + client.read() + client.read()).isEqualTo(":1:2[\"a\", \"1\"]");
    assertThat(client.isClosedByServer()).isTrue();
  }

  @Test
  void largeValuesAndLongPipelinesCrossTheBus() {
    String value = "x".repeat(5_000_000);
    client.ask(List.of("SET", "a", value));
    assertThat(other.ask("MGET b a").get(1).text().equals(value)).isTrue();
    client.sendRaw("INCR b\r\nINCR c\r\n".repeat(20_000));
    for (int i = 0; i < 40_000; i++) {
      assertThat(client.next().number()).isEqualTo(i / 2 + 1);
    }
  }

  @Test
  void messagesAndKeyspaceEventsReachEveryNode() {
    SocketClient third = cluster.get(1).connect();
    client.given("CONFIG SET notify-keyspace-events E$", "SUBSCRIBE news");
    client.given("SUBSCRIBE __keyevent@0__:set");
    third.given("PSUBSCRIBE n*");
    other.expect("PUBSUB NUMSUB news", "[\"news\", :1]");
    other.expect("PUBLISH news 1", ":2");
    assertThat(client.next().texts()).containsExactly("message", "news", "1");
    assertThat(third.next().texts()).containsExactly("pmessage", "n*", "news", "1");
    other.given("EVAL \"redis.call('PUBLISH', 'news', 2)\" 1 a", "MSET a 1 b 1 c 1");
    assertThat(Stream.generate(() -> client.next().get(2).text()).limit(4))
        .containsExactlyInAnyOrder("2", "a", "b", "c");
    client.expect("PING", "[\"pong\", \"\"]");
    other.given("CONFIG SET notify-keyspace-events ''");
    third.close();
  }

  @Test
  void scriptsAndFunctionsAreLoadedEverywhere() {
    String sha = client.ask("SCRIPT LOAD 'return KEYS[1]'").text();
    client.given(
        "FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function(keys) return keys[1] end)\"");
    other.expect("SCRIPT EXISTS " + sha + " 0", "[:1, :0]");
    for (String key : List.of("a", "b", "c")) {
      other.expect("EVALSHA " + sha + " 1 " + key, '"' + key + '"');
      other.expect("FCALL f 1 " + key, '"' + key + '"');
    }
  }

  @Test
  void usersAreTheSameEverywhereAndHoldInsideScripts() {
    other.given("ACL SETUSER reader on >pw ~a +get +eval");
    client.given("AUTH reader pw", "GET a");
    assertThat(client.call("GET b")).startsWith("-NOPERM");
    assertThat(client.call("EVAL \"return redis.call('SET', 'a', 1)\" 1 a"))
        .contains("ACL failure");
    other.given("ACL DELUSER reader");
    assertThat(client.isClosedByServer()).isTrue();
  }

  @Test
  void partitionedShardIsDownAndKeepsItsSlots() {
    client.given("MSET a 1 b 2 c 3");
    String slots = client.call("CLUSTER SLOTS");
    client.given("WATCH c");
    other.given("CONFIG SET maxmemory 1");
    cluster.get(1).loses().set(() -> true);
    client.sendRaw("INCR c\r\nMSET b 0 c 0\r\n");
    List<String> underWay = List.of(client.read(), client.read());
    other.given("CONFIG SET maxmemory 0");
    assertThat(underWay).allMatch(reply -> reply.startsWith("-UNKNOWN"));
    assertThat(Stream.of("GET c", "MGET a c", "FLUSHALL").map(client::call))
        .allMatch(reply -> reply.startsWith("-CLUSTERDOWN"));
    client.expect("MGET a b", "[\"1\", \"2\"]");
    assertThat(client.call("CLUSTER REBALANCE")).contains("is down");
    cluster.get(1).loses().set(() -> false);
    cluster.awaitSettled();
    client.expect("GET c", "\"3\"");
    client.expect("CLUSTER SLOTS", slots);
    client.given("WATCH c", "MULTI", "INCR c");
    client.expect("EXEC", "*-1");
    client.given("INCR c", "MULTI", "INCR c");
    client.expect("EXEC", "[:5]");
  }

  @Test
  void lostMessagesLeaveNoWriteRepeatedOrOutOfOrder() {
    Random random = new Random(1);
    cluster.get(3).loses().set(() -> random.nextInt(40) == 0);
    History history =
        new History(List.of(cluster.get(3).server().port(), cluster.get(0).server().port()));
    Await.until("some outcomes to be unknown", () -> history.unknown() > 100);
    cluster.get(3).loses().set(() -> false);
    cluster.awaitSettled();
    history.stopAndCheck(other);
  }
}
