package dev.vesper.cluster.failover;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.cluster.Admission;
import dev.vesper.config.Config;
import dev.vesper.testing.Await;
import dev.vesper.testing.JarServer;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.Released;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.SocketClient;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clusters on the folders that releases have written. */
class UpgradeIT {

  @TempDir Path root;

  private static void assertHasTheData(int port) {
    try (SocketClient client = SocketClient.whenReady(port)) {
      Await.until("every shard", () -> client.call("DBSIZE").equals(":7"));
      client.expect("MGET a b c d", "[\"1\", \"2\", \"3\", \"4\"]");
      client.expect("HGET hash field", "\"value\"");
      client.expect("LRANGE list 0 -1", "[\"x\", \"y\"]");
      client.expect("XLEN stream", ":1");
      client.expect("FCALL one 1 a", ":1");
      client.expect("FCALL one 1 b", ":1");
    }
  }

  private JarServer withoutReplicas(int node, int seed, String appendOnly) throws IOException {
    return new JarServer(
        root.resolve("node" + node),
        List.of(
            "-XX:TieredStopAtLevel=1", "-Xlog:class+load:file=" + root.resolve("classes" + node)),
        ("--cluster-enabled yes --cluster-shards 2 --cluster-seeds 127.0.0.1:"
                + seed
                + " --cluster-port "
                + (node == 0 ? seed : RealRedis.freePort())
                + " --appendonly "
                + appendOnly)
            .split(" ", -1));
  }

  @Test
  void clusterWithoutReplicasStartsAsBeforeAndThenGainsThem() throws IOException {
    Released.copy("0.1/cluster", root);
    int seed = RealRedis.freePort();
    try (JarServer first = withoutReplicas(0, seed, "yes");
        JarServer second = withoutReplicas(1, seed, "no")) {
      assertHasTheData(first.port());
      assertHasTheData(second.port());
    }
    assertThat(root.resolve("classes0"))
        .content()
        .contains("com.hazelcast")
        .doesNotContain("org.apache.ratis");
    assertThat(root.resolve("node0/cluster.json")).content().contains("\"format\" : 1");

    try (Nodes nodes = new Nodes(root, 2, 1, 0)) {
      nodes.awaitHealth();
      assertThat(nodes.primaries()).containsExactly(0, 1);
      assertThat(nodes.ask(0, "CLUSTER MYSHARDID"))
          .isEqualTo("8972feab5f58f92656c40196fab1ea2887f52d43");
      for (int old : List.of(0, 1)) {
        assertThat(nodes.ask(old, "CLUSTER FAILOVER")).isIn("OK", "");
      }
      Await.until("the new nodes to lead", () -> nodes.primaries().equals(List.of(2, 3)));
      assertHasTheData(nodes.port(3));
    }
    Vertx vertx = Vertx.vertx();
    Config lacking =
        RunningServer.config(root.resolve("node0"), "cluster-enabled", "yes", "cluster-bind", "");
    assertThatThrownBy(() -> Admission.admit(lacking, vertx))
        .hasMessageContaining("needs cluster-replicas");
    vertx.close().await();
  }

  @Test
  void replicatedClusterStartsOnItsFolders() throws IOException {
    Released.copy("0.2/replicated", root);
    try (Nodes nodes = new Nodes(root, 1, 2, 0)) {
      nodes.awaitHealth();
      assertHasTheData(nodes.port(0));
      assertThat(nodes.ask(1, "AUTH ada secret")).isEqualTo("OK");
    }
  }
}
