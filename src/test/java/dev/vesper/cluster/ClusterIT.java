package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.cluster.map.NodeFile;
import dev.vesper.testing.Await;
import dev.vesper.testing.CuttableLink;
import dev.vesper.testing.JarServer;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.Scripts;
import dev.vesper.testing.SocketClient;
import io.lettuce.core.ScanIterator;
import io.lettuce.core.cluster.RedisClusterClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisCluster;

/** Three storage nodes and a gateway, as processes. {@code -Dcluster.rounds} repeats the faults. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(value = 1, unit = TimeUnit.HOURS)
class ClusterIT {
  private static final int GATEWAY = 3;
  private static final List<String> KEYS =
      IntStream.range(0, 300).mapToObj(i -> "key" + i).toList();

  private final JarServer[] nodes = new JarServer[4];
  private final List<CuttableLink> links = new ArrayList<>();
  private final int[] ports =
      IntStream.generate(RealRedis::freePort).distinct().limit(12).toArray();
  private Path root;

  @BeforeAll
  void start(@TempDir Path dir) throws IOException {
    root = dir;
    for (int node = 0; node < nodes.length; node++) {
      links.add(new CuttableLink(ports[8 + node]));
      launch(node);
    }
    awaitSettled();
  }

  private void launch(int node) throws IOException {
    String flags =
        "--cluster-enabled yes --cluster-shards 3 --cluster-seeds 127.0.0.1:%d,127.0.0.1:%d,127.0.0.1:%d --cluster-port %d --cluster-bus-port %d --cluster-announce-bus-port %d --cluster-role %s --appendonly yes --appendfsync always"
            .formatted(
                ports[4],
                ports[5],
                ports[6],
                ports[4 + node],
                ports[8 + node],
                links.get(node).port(),
                node == GATEWAY ? "gateway" : "storage");
    nodes[node] =
        new JarServer(
            Files.createDirectories(root.resolve("node" + node)),
            List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"),
            ports[node],
            flags.split(" ", -1));
  }

  @AfterAll
  void stop() throws IOException {
    Stream.of(nodes).filter(Objects::nonNull).forEach(JarServer::close);
    for (CuttableLink link : links) {
      link.close();
    }
  }

  private void awaitSettled() {
    for (JarServer node : nodes) {
      try (SocketClient client = node.connect()) {
        Await.until(
            "a settled cluster",
            () -> client.info("cluster_nodes_up").equals("4") && LocalCluster.isSettled(client));
      }
    }
  }

  private String ask(int node, String command) {
    try (SocketClient client = nodes[node].connect()) {
      return client.ask(command).text();
    }
  }

  @BeforeEach
  void empty() {
    awaitSettled();
    assertThat(ask(0, "FLUSHALL")).isEqualTo("OK");
  }

  @Test
  @SuppressWarnings("deprecation") // It is what applications use.
  void plainAndClusterClientsSeeTheSameKeysOnceEach() {
    try (Jedis plain = new Jedis("127.0.0.1", ports[GATEWAY]);
        JedisCluster jedis = new JedisCluster(new HostAndPort("127.0.0.1", ports[0]));
        RedisClusterClient lettuce =
            RedisClusterClient.create("redis://127.0.0.1:" + ports[GATEWAY])) {
      KEYS.forEach(key -> jedis.set(key, key));
      assertThat(plain.mget(KEYS.toArray(String[]::new))).isEqualTo(KEYS);
      assertThat(jedis.scanIteration(50, "*").collect(new ArrayList<>()))
          .containsExactlyInAnyOrderElementsOf(KEYS);
      var commands = lettuce.connect().sync();
      assertThat(ScanIterator.scan(commands).stream()).containsExactlyInAnyOrderElementsOf(KEYS);
      assertThat(commands.dbsize()).isEqualTo(KEYS.size());

      ask(GATEWAY, "CLUSTER REBALANCE DRAIN " + ask(2, "CLUSTER MYID"));
      KEYS.forEach(key -> commands.append(key, "!"));
      awaitSettled();
      assertThat(KEYS)
          .allMatch(key -> jedis.get(key).equals(key + "!") && commands.get(key).equals(key + "!"));
      ask(GATEWAY, "CLUSTER REBALANCE");
    }
    assertThat(root.resolve("node" + GATEWAY)).isEmptyDirectory();
  }

  @Test
  void ioredisFindsTheOwners() throws Exception {
    Scripts.node("ioredis-cluster.js", ports[GATEWAY]);
  }

  @Test
  void historyHoldsThroughKillsStopsAPartitionAndRebalances() throws Exception {
    History history = new History(List.of(ports[0], ports[2], ports[GATEWAY]));
    try {
      for (int round = 0; round < Integer.getInteger("cluster.rounds", 1); round++) {
        int one = (round + 1) % 3;
        int another = (round + 2) % 3;
        nodes[one].signal("STOP");
        awaitDown(history);
        nodes[one].signal("CONT");
        awaitSettled();

        links.get(another).setStalled(true);
        awaitDown(history);
        links.get(another).setStalled(false);
        awaitSettled();

        killDuring("CLUSTER REBALANCE DRAIN " + ask(one, "CLUSTER MYID"), one, history);
        killDuring("CLUSTER REBALANCE", one, history);
      }
      nodes[GATEWAY].close();
      launch(GATEWAY);
      awaitSettled();
      try (SocketClient reader = nodes[GATEWAY].connect()) {
        history.stopAndCheck(reader);
      }
    } finally {
      history.stop();
    }
  }

  @Test
  void killedGatewaysBlockedClientsTakeNothingOnceItIsDown() throws IOException {
    List<SocketClient> shards = Stream.of(0, 1, 2).map(node -> nodes[node].connect()).toList();
    try (SocketClient worker = nodes[GATEWAY].connect()) {
      worker.send("BLPOP jobs 0");
      Await.until(
          "the wait",
          () -> shards.stream().anyMatch(shard -> shard.info("blocked_clients").equals("1")));
      nodes[GATEWAY].close();
      Await.until(
          "the gateway to be down",
          () -> shards.stream().allMatch(shard -> shard.info("cluster_nodes_up").equals("3")));
      shards.get(0).given("RPUSH jobs one");
      shards.get(0).expect("LLEN jobs", ":1");
    } finally {
      shards.forEach(SocketClient::close);
      nodes[GATEWAY].close();
      launch(GATEWAY);
    }
  }

  private void awaitDown(History history) {
    Await.until(
        "a shard to be down", () -> ask(GATEWAY, "CLUSTER INFO").contains("cluster_state:fail"));
    history.awaitProgress();
  }

  /** The victim is the source of a drain, and the target of the rebalance after it. */
  private void killDuring(String command, int victim, History history) throws IOException {
    assertThat(ask(GATEWAY, command)).isEqualTo("OK");
    Await.until(
        "a transfer",
        () ->
            Stream.of(0, 1, 2).anyMatch(this::isReceiving)
                || ask(GATEWAY, "CLUSTER REBALANCE STATUS").contains("state:idle"));
    nodes[victim].close();
    history.awaitProgress();
    launch(victim);
    awaitSettled();
  }

  private boolean isReceiving(int node) {
    return NodeFile.read(
                RunningServer.config(root.resolve("node" + node), "cluster-enabled", "yes"))
            .incoming()
        != null;
  }
}
