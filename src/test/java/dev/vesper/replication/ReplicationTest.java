package dev.vesper.replication;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.ManualClock;
import dev.vesper.cluster.link.Node;
import dev.vesper.rdb.RdbRecord.Skipped.Kind;
import dev.vesper.testing.Await;
import dev.vesper.testing.CuttableLink;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import dev.vesper.testing.TestEngine;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReplicationTest extends ReplicationTestBase {
  @Test
  void replicaIsReadOnlyAndRelaysMessages() throws IOException {
    Node master = node(Kind.VESPER);
    Node replica = replicaOf(master);
    replica.client().expect("SET k v", "-READONLY You can't write against a read only replica.");
    master.client().given("SET k v");
    master.client().expect("WAIT 1 0", ":1");
    master.client().expect("WAIT 2 1", ":1");
    assertThat(master.info("slave0"))
        .startsWith("ip=127.0.0.1,port=" + replica.port() + ",state=online,offset=");
    assertThat(replica.client().call("ROLE"))
        .startsWith("[\"slave\", \"127.0.0.1\", :" + master.port() + ", \"connected\"");
    assertThat(replica.client().call("HELLO")).contains("\"role\", \"replica\"");
    replica.client().given("SUBSCRIBE news");
    master.client().given("PUBLISH news hello");
    assertThat(replica.client().next().texts()).containsExactly("message", "news", "hello");
  }

  @Test
  void replicaHidesAnExpiredKeyAndLeavesItsRemovalToTheMaster() throws IOException {
    Node master = node(Kind.VESPER, new ManualClock(TestEngine.START));
    ManualClock ahead = new ManualClock(TestEngine.START);
    ahead.advance(Duration.ofMinutes(1));
    Node replica = node(Kind.VESPER, ahead, "replicaof", "127.0.0.1 " + master.port());
    master.client().given("SET early 1 EX 10");
    replica.awaitLink();
    master.client().given("SET n 1 EX 10", "INCR n", "WAIT 1 0");
    replica.client().expect("MGET early n", "[$-1, $-1]");
    replica.client().expect("DBSIZE", ":2");
    master.client().given("PERSIST n", "PERSIST early", "WAIT 1 0");
    replica.client().expect("MGET early n", "[\"1\", \"2\"]");
  }

  @Test
  void brokenTransferLeavesTheOldDataUntilAGoodOneComes() throws IOException {
    Node master = node(Kind.VESPER);
    master.client().given("DEBUG POPULATE 10000");
    CuttableLink link = closeLater(new CuttableLink(master.port()));
    link.spoil(100_000);
    Node replica = node(Kind.VESPER, "appendonly", "yes");
    replica.client().given("SET old 1");
    replica.follow(link.port());
    Await.until("a second attempt", () -> Integer.parseInt(master.info("sync_full")) >= 2);
    replica.client().expect("KEYS *", "[\"old\"]");
    link.spoil(-1);
    replica.awaitLink();
    master.client().given("SET new 1");
    master.client().expect("WAITAOF 0 1 0", "[:0, :1]");
    replica.client().given("REPLICAOF NO ONE", "DEBUG LOADAOF");
    replica.client().expect("DBSIZE", ":10001");
  }

  @Test
  void chainAndSiblingsGoOnWithoutAFullSyncAfterAPromotion() throws IOException {
    Node master = node(Kind.VESPER);
    Node heir = replicaOf(master);
    Node sibling = replicaOf(master);
    master.client().given("SELECT 2", "SET a 1", "WAIT 2 0");
    Node grandchild = replicaOf(heir);
    master.client().given("SET b 2", "WAIT 2 0");
    sibling.awaitCaughtUpWith(master);
    heir.awaitCaughtUpWith(master);
    sibling.follow(RealRedis.freePort());
    master.client().given("CLIENT PAUSE 60000 WRITE");
    heir.awaitCaughtUpWith(master);
    heir.client().given("REPLICAOF NO ONE", "SELECT 2", "SET c 3");
    for (Node follower : List.of(sibling, master, grandchild)) {
      follower.follow(heir.port());
      follower.awaitCaughtUpWith(heir);
      follower.client().given("SELECT 2");
      follower.client().expect("MGET a b c", "[\"1\", \"2\", \"3\"]");
    }
    assertThat(heir.info("sync_full")).isEqualTo("1");
  }

  @Test
  void cutLongerThanTheBacklogTakesAFullSync() throws IOException {
    Node master = node(Kind.VESPER, "repl-backlog-size", "16kb");
    Node replica = replicaOf(master);
    master
        .client()
        .given("MULTI", "CLIENT KILL TYPE replica", "SET big " + "x".repeat(20_000), "EXEC");
    replica.awaitCaughtUpWith(master);
    replica.client().expect("STRLEN big", ":20000");
    replica.client().expect("CLIENT KILL TYPE master", ":1");
    replica.awaitCaughtUpWith(master);
    assertThat(Stream.of("sync_full", "sync_partial_err", "sync_partial_ok").map(master::info))
        .containsExactly("2", "1", "1");
  }

  @Test
  void replicaThatDoesNotReadIsDroppedAtItsLimit() throws IOException {
    Node master = node(Kind.VESPER, "client-output-buffer-limit", "replica 2mb 0 0");
    closeLater(new SocketClient(master.port())).send("PSYNC ? -1");
    Await.until("the replica", () -> master.info("connected_slaves").equals("1"));
    Await.until(
        "its end",
        () ->
            master.client().call("SET k " + "x".repeat(50_000)).equals("+OK")
                && master.info("connected_slaves").equals("0"));
    assertThat(master.info("client_output_buffer_limit_disconnections")).isEqualTo("1");
  }

  @Test
  void masterWithTooFewReplicasRefusesWrites() throws IOException {
    Node master = node(Kind.VESPER, "min-replicas-to-write", "1");
    master.client().expect("SET k v", "-NOREPLICAS Not enough good replicas to write.");
    replicaOf(master);
    Await.until("a good replica", () -> master.client().call("SET k v").equals("+OK"));
  }

  @Test
  void staleReplicaRunsOnlyScriptsThatAllowItAndShowsThemNoData() throws IOException {
    Node replica = node(Kind.VESPER, "replica-serve-stale-data", "no");
    SocketClient client = replica.client();
    client.given(
        "SET k v",
        "FUNCTION LOAD \"#!lua name=l\\nredis.register_function{function_name='f',"
            + " callback=function() return 1 end, flags={'no-writes'}}\"");
    replica.follow(RealRedis.freePort());

    String allowing = "EVAL \"#!lua flags=no-writes,allow-stale\\nreturn redis.call(%s)\" 0";
    client.expect(allowing.formatted("'echo', 'hi'"), "\"hi\"");
    assertThat(client.call(allowing.formatted("'get', 'k'")))
        .startsWith("-ERR Can not execute the command on a stale replica");
    for (String refused :
        List.of("EVAL 'return 1' 0", "EVAL \"#!lua flags=no-writes\\nreturn 1\" 0", "FCALL f 0")) {
      assertThat(client.call(refused)).startsWith("-MASTERDOWN");
    }
  }

  @Test
  void replicaWithoutALinkRefusesStaleReadsIfAsked() throws IOException {
    Node replica = node(Kind.VESPER, "replica-serve-stale-data", "no");
    SocketClient waiter = closeLater(new SocketClient(replica.port()));
    waiter.send("BLPOP q 0");
    Await.until("the waiter", () -> replica.info("blocked_clients").equals("1"));
    replica.follow(RealRedis.freePort());
    assertThat(waiter.read()).startsWith("-UNBLOCKED");
    assertThat(replica.client().call("GET k")).startsWith("-MASTERDOWN");
    assertThat(replica.info("master_link_status")).isEqualTo("down");
  }

  @ParameterizedTest
  @EnumSource
  void failoverChangesPlacesAndLosesNoWrite(Kind heirKind) throws IOException {
    Node master = node(Kind.VESPER);
    Node heir = node(heirKind);
    heir.follow(master.port());
    master.client().given("WAIT 1 0", "SET k 1", "FAILOVER");
    master.client().expect("INCR k", "-READONLY You can't write against a read only replica.");
    heir.client().expect("INCR k", ":2");
    master.awaitCaughtUpWith(heir);
    master.client().expect("GET k", "\"2\"");
    assertThat(heir.info("sync_full")).isEqualTo("0");
  }

  @Test
  void failoverThatNoReplicaReachesEndsAndWritesGoOn() throws IOException {
    Node master = node(Kind.VESPER);
    closeLater(new SocketClient(master.port())).send("PSYNC ? -1");
    Await.until("the replica", () -> master.info("connected_slaves").equals("1"));
    master.client().given("SET k 1", "FAILOVER TIMEOUT 1");
    master.client().expect("INCR k", ":2");
    assertThat(master.info("master_failover_state")).isEqualTo("no-failover");
  }
}
