package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.Vesper;
import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.LocalCluster.Member;
import dev.vesper.server.ServerVerticle;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.Openssl;
import dev.vesper.testing.RandomCommands;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.Reply;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.SocketClient;
import dev.vesper.testing.TestEngine;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RebalanceTest {
  @TempDir Path dir;

  @Test
  void pipelinedCommandsOfEveryTypeAnswerAsOneServerWhileSlotsMove() throws IOException {
    try (LocalCluster cluster = new LocalCluster(dir)) {
      Client client = cluster.add().connect();
      cluster.awaitSettled();
      String second = cluster.add().id();
      cluster.add();
      cluster.awaitSettled();
      Client model = new TestEngine().connect();
      Client operator = cluster.get(2).connect();
      RandomCommands commands = new RandomCommands(3);
      for (String change : List.of("", "DRAIN " + cluster.get(0).id(), "DRAIN " + second)) {
        operator.given("CLUSTER REBALANCE " + change);
        do {
          compare(
              Stream.generate(commands::next)
                  .filter(command -> !command.contains("nosort"))
                  .limit(200)
                  .map(RebalanceTest::tagged)
                  .toList(),
              client,
              model);
        } while (!LocalCluster.isSettled(operator));
      }
      assertThat(operator.ask("CLUSTER REBALANCE STATUS").text())
          .contains("state:idle", second + ":slots=0,planned=0,link=up");
      client.expect("DBSIZE", model.call("DBSIZE"));
      Client drained = cluster.get(1).connect();
      Await.until("the drained node to be empty", () -> drained.info("db0").isEmpty());
    }
  }

  private static List<String> tagged(List<String> command) {
    return command.stream()
        .map(
            word -> RandomCommands.KEYS.contains(word) ? word.replaceAll("([a-z]+)", "{$1}") : word)
        .toList();
  }

  private static void compare(List<List<String>> pipeline, Client client, Client model) {
    pipeline.forEach(command -> client.send(command.stream().map(Bytes::of).toList()));
    for (List<String> command : pipeline) {
      Reply reply = client.next();
      if (!reply.text().startsWith("CROSSSLOT")) {
        assertThat(RandomCommands.comparable(command, reply))
            .as("%s", command)
            .isEqualTo(RandomCommands.comparable(command, model.ask(command)));
      }
    }
  }

  @Test
  void dumpIsSharedOutAndWaitersWatchesAndPasswordsFollowTheirSlots() throws IOException {
    try (LocalCluster cluster = new LocalCluster(dir, "cluster-shards", "2")) {
      writeDump(cluster.directory(1));
      cluster.add();
      cluster.add();
      cluster.awaitSettled();
      Client client = cluster.get(0).connect();
      client.expect("DBSIZE", ":20000");
      client.expect("FCALL f 1 a", ":1");
      client.expect("FCALL f 1 b", ":1");
      client.given("SELECT 3");
      assertThat(client.ask("TTL a").number()).isPositive();

      String owner =
          client.ask("CLUSTER SLOTS").elements().stream()
              .filter(range -> range.get(1).number() >= 15495)
              .findFirst()
              .orElseThrow()
              .get(2)
              .get(2)
              .text();
      Client reader = cluster.get(1).connect();
      reader.send("XREAD BLOCK 0 STREAMS {a}log $");
      client.given("WATCH {a}missing", "CLUSTER REBALANCE DRAIN " + owner);
      Client counter = cluster.get(0).connect();
      do {
        counter.expect("DBSIZE", ":20000");
      } while (!LocalCluster.isSettled(counter));
      cluster.awaitSettled();
      client.given("MULTI", "SET {a}missing 1");
      client.expect("EXEC", "*-1");
      client.given("SELECT 0", "XADD {a}log 1-1 f v");
      assertThat(reader.read()).contains("1-1");

      client.given("CONFIG SET requirepass secret");
      Member late = cluster.add("cluster-role", "gateway");
      Client newcomer = late.connect();
      Await.until("the password", () -> newcomer.call("GET key:1").startsWith("-NOAUTH"));
      newcomer.given("AUTH secret");
      Await.until("the data", () -> newcomer.call("STRLEN key:1").equals(":7"));
    }
  }

  @Test
  void transferEndsWhenItsTargetIsDrained() throws IOException {
    try (LocalCluster cluster = new LocalCluster(dir, "busy-reply-threshold", "1")) {
      Client source = cluster.add().connect();
      cluster.awaitSettled();
      String id = cluster.add().id();
      cluster.awaitSettled();
      try (Client holder = new SocketClient(cluster.get(1).directPort());
          Client target = new SocketClient(cluster.get(1).directPort())) {
        holder.send("EVAL 'while true do end' 0");
        Await.until("the script", () -> target.call("PING").startsWith("-BUSY"));
        source.given("SET k0 v", "CLUSTER REBALANCE");
        Await.until(
            "the transfer",
            () -> source.call("CLUSTER REBALANCE STATUS").contains("keys_sent_from_here:1"));
        source.given("CLUSTER REBALANCE DRAIN " + id);
        String idle = source.call("CLUSTER INFO");
        target.given("SCRIPT KILL");
        holder.read();
        Await.until(
            "the copy to come and go",
            () ->
                !target.info("rdb_changes_since_last_save").equals("0")
                    && target.info("db0").isEmpty());
        source.expect("CLUSTER INFO", idle);
        source.expect("GET k0", "\"v\"");
      }
    }
  }

  @Test
  void gatewayThatLacksThePasswordYetIsNoWayIn() throws IOException {
    try (LocalCluster cluster = new LocalCluster(dir)) {
      Member gateway = cluster.add("cluster-role", "gateway");
      SocketClient early = gateway.connect();
      assertThat(
              Stream.of("ACL SETUSER mine on nopass +@all", "CONFIG SET RequirePass mine")
                  .map(early::call))
          .allMatch(reply -> reply.startsWith("-CLUSTERDOWN"));
      early.given("CONFIG SET timeout 0", "PSUBSCRIBE *");
      cluster.add("requirepass", "secret");
      assertThat(early.isClosedByServer()).isTrue();
    }
  }

  @Test
  void embeddedServerCanBeANode() {
    try (Vesper node =
            Vesper.builder().set("cluster-enabled", "yes").set("dir", dir.toString()).start();
        Client client = new SocketClient(node.port())) {
      Await.until("the cluster", () -> LocalCluster.isSettled(client));
      client.expect("INCR a", ":1");
    }
  }

  private static void writeDump(Path directory) {
    Vertx vertx = Vertx.vertx();
    try (RunningServer single =
        new RunningServer(
            vertx, new ServerVerticle(RunningServer.config(directory), InstantSource.system()))) {
      single
          .connect()
          .given(
              "DEBUG POPULATE 20000",
              "FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function() return 1 end)\"",
              "SELECT 3",
              "SET a 1 EX 9999",
              "SAVE");
    } finally {
      vertx.close().await();
    }
  }

  @Test
  void lostNodesSlotsAreTakenOverOnlyOnRequestAndOverMutualTls() throws Exception {
    Openssl.selfSigned(dir, "a");
    String certificate = dir.resolve("a.crt").toString();
    try (LocalCluster cluster =
        new LocalCluster(
            dir,
            "cluster-shards",
            "2",
            "cluster-node-timeout",
            "1500",
            "tls-cluster",
            "yes",
            "tls-cert-file",
            certificate,
            "tls-key-file",
            dir.resolve("a.key").toString(),
            "tls-ca-cert-file",
            certificate)) {
      int bus = RealRedis.freePort();
      Client client = cluster.add("cluster-bus-port", "" + bus).connect();
      String lost = cluster.add().id();
      cluster.awaitSettled();
      try (SocketClient plain = new SocketClient(bus)) {
        plain.sendRaw("no handshake\r\n");
        assertThat(plain.input().readAllBytes().length).as("at most an alert").isLessThan(8);
      }
      assertThat(client.call("CLUSTER TAKEOVER " + lost)).contains("is up");
      cluster.get(1).server().verticle().shutdown().await();
      Await.until("the loss", () -> client.call("GET a").startsWith("-CLUSTERDOWN"));
      client.given("CLUSTER TAKEOVER " + lost, "MSET a 1 b 2");
      assertThat(LocalCluster.isSettled(client)).isTrue();
    }
  }
}
