package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.cluster.LocalCluster.Member;
import dev.vesper.testing.Await;
import dev.vesper.testing.Reply;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisCluster;

/** What clients see of one shard on three nodes, and a gateway. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ReplicasTest {
  private LocalCluster cluster;
  private Member primary;
  private Member replica;
  private SocketClient gateway;

  @BeforeAll
  void start(@TempDir Path dir) throws IOException {
    cluster = new LocalCluster(dir, "cluster-replicas", "2");
    cluster.add().connect().expect("GET a", "-CLUSTERDOWN The cluster is down");
    cluster.add();
    cluster.add();
    cluster.add("cluster-role", "gateway", "cluster-replicas", "0");
  }

  @AfterAll
  void stop() {
    cluster.close();
  }

  @BeforeEach
  void connect() {
    cluster.awaitSettled();
    for (int node = 0; node < 3; node++) {
      SocketClient client = cluster.get(node).connect();
      Await.until(
          "three copies",
          () ->
              client.info("cluster_shard_copies_in_sync").equals("3")
                  && client.info("cluster_copy_ready").equals("1"));
      if (client.info("role").equals("master")) {
        primary = cluster.get(node);
        replica = cluster.get((node + 1) % 3);
      }
    }
    gateway = cluster.get(3).connect();
    gateway.given("FLUSHALL");
  }

  @Test
  void oneShardIsOneRedisAtAnyNode() {
    SocketClient client = replica.connect();
    client.given("SADD a 1", "SADD b 2", "WATCH a c", "MULTI", "SUNIONSTORE c a b", "DBSIZE");
    client.expect("EXEC", "[:2, :3]");
    client.expect(
        "EVAL \"return redis.call('SCARD', 'c') + redis.call('SCARD', KEYS[1])\" 2 a b", ":3");
    client.expect("SORT c BY w* GET #", "[\"1\", \"2\"]");
    client.send("BLPOP x y 0");
    gateway.given("RPUSH y item");
    assertThat(client.read()).isEqualTo("[\"y\", \"item\"]");
    try (SocketClient direct = new SocketClient(primary.directPort())) {
      assertThat(direct.call("SUNION a b")).startsWith("-CROSSSLOT");
    }
  }

  @Test
  void acknowledgedWriteIsOnEveryCopyWhichServesItOnlyAfterReadonly() {
    try (SocketClient direct = new SocketClient(replica.directPort())) {
      String moved = "-MOVED 15495 127.0.0.1:" + primary.directPort();
      gateway.given("SET a 1");
      direct.expect("GET a", moved);
      direct.given("READONLY");
      direct.expect("GET a", "\"1\"");
      direct.expect("SET a 2", moved);
      direct.expect("EVAL 'return 1' 1 a", moved);
      assertThat(direct.call("FLUSHALL")).startsWith("-READONLY");
      direct.given("READWRITE");
      direct.expect("GET a", moved);
    }
    gateway.expect("WAIT 2 0", ":2");
  }

  @Test
  void replyWaitsForASilentCopyUntilItIsDropped() {
    SocketClient watcher = primary.connect();
    replica.loses().set(() -> true);
    try {
      gateway.send("SET a 1");
      watcher.expect("PING", "+PONG");
      assertThat(gateway.read()).isEqualTo("+OK");
      assertThat(watcher.info("cluster_shard_copies_in_sync")).isEqualTo("2");
    } finally {
      replica.loses().set(() -> false);
    }
  }

  @Test
  void replicasShowInRedisClustersForms() {
    assertThat(primary.connect().info("connected_slaves")).isEqualTo("2");
    assertThat(replica.connect().info("master_link_status")).isEqualTo("up");
    Reply range = gateway.ask("CLUSTER SLOTS").get(0);
    assertThat(range.elements()).hasSize(5);
    assertThat(range.get(2).get(2).text()).isEqualTo(primary.id());
    assertThat(gateway.ask("CLUSTER NODES").text())
        .containsPattern(replica.id() + " \\S+ slave " + primary.id() + " 0 0 \\d+ connected\n")
        .containsPattern(primary.id() + " \\S+ master - 0 0 \\d+ connected 0-16383\n");
    assertThat(gateway.ask("CLUSTER SHARDS").get(0).get(3).elements())
        .extracting(node -> node.get(9).text())
        .containsExactly("master", "replica", "replica");
    assertThat(gateway.ask("CLUSTER REPLICAS " + primary.id()).elements()).hasSize(2);
    gateway.expect("CLUSTER REPLICAS " + replica.id(), "-ERR The specified node is not a master");
    assertThat(replica.connect().call("CLUSTER MYSHARDID"))
        .isEqualTo(primary.connect().call("CLUSTER MYSHARDID"));
  }

  @Test
  @SuppressWarnings("deprecation") // It is what applications use.
  void failoverMakesThisReplicaThePrimaryAndClientsFollow() {
    SocketClient watching = cluster.get(3).connect();
    watching.given("WATCH a");
    try (JedisCluster jedis = new JedisCluster(new HostAndPort("127.0.0.1", primary.directPort()));
        SocketClient waiting = new SocketClient(primary.directPort())) {
      jedis.set("a", "1");
      waiting.send("BLPOP b 0");
      SocketClient old = primary.connect();
      Await.until("the wait", () -> old.info("blocked_clients").equals("1"));
      replica.connect().expect("CLUSTER FAILOVER", "+OK");
      assertThat(jedis.incr("a")).isEqualTo(2);
      assertThat(waiting.read()).isEqualTo("-MOVED 3300 127.0.0.1:" + replica.directPort());
    }
    assertThat(replica.connect().info("role")).isEqualTo("master");
    watching.given("MULTI", "SET a 3");
    watching.expect("EXEC", "*-1");
  }

  @Test
  void messagesAndEventsComeOnce() {
    SocketClient subscriber = replica.connect();
    gateway.given("CONFIG SET notify-keyspace-events E$");
    subscriber.given("PSUBSCRIBE *");
    gateway.given(
        "SET a 1",
        "PUBLISH c one",
        "EVAL \"redis.call('PUBLISH', 'c', 'two')\" 0",
        "CONFIG SET notify-keyspace-events ''",
        "SET b 1",
        "PUBLISH c end");
    assertThat(Stream.generate(() -> subscriber.next().get(3).text()).limit(4))
        .containsExactly("a", "one", "two", "end");
  }

  @Test
  void onlyThePrimaryExpiresKeysAndEveryCopyHearsOfIt() {
    gateway.given("SET a 1 PX 1");
    SocketClient client = replica.connect();
    Await.until("the key to go", () -> !client.info("db0").startsWith("keys=1"));
    assertThat(client.info("expired_keys")).isEqualTo("0");
  }

  @Test
  void whatCouldLoseAWriteIsRefused() {
    SocketClient client = primary.connect();
    assertThat(client.call("EVAL 'redis.set_repl(redis.REPL_NONE)' 0")).contains("Only REPL_ALL");
    assertThat(client.call("CONFIG SET appendonly no")).endsWith("only at a restart");
    assertThat(client.call("CONFIG SET appendfsync always")).endsWith("only at a restart");
    assertThat(client.call("DEBUG RELOAD")).endsWith("cannot reload its data");
    client.expect("CLUSTER FORGET " + replica.id(), "-ERR That node is up. Stop it first");
    assertThat(client.info("aof_enabled")).isEqualTo("1");
  }
}
