package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Keys that were in a node's files are in the next one's, although that has no save rule. */
class RebalanceFilesTest extends ServerTest {
  @TempDir Path nodes;

  private static Client startTwo(LocalCluster cluster, String... sourceSettings)
      throws IOException {
    Client source = cluster.add(sourceSettings).connect();
    cluster.awaitSettled();
    cluster.add();
    cluster.awaitSettled();
    return source;
  }

  private static void drain(LocalCluster cluster, int node) {
    cluster.get(node).connect().given("CLUSTER REBALANCE DRAIN " + cluster.get(node).id());
  }

  /** A single server on what the node's snapshot holds now. */
  private Client restarted(LocalCluster cluster, int node) throws IOException {
    Files.copy(cluster.directory(node).resolve("dump.rdb"), dir.resolve("dump.rdb"));
    return start().connect();
  }

  @Test
  void nodesWriteNoSnapshotUntilOneHasSaved() throws IOException {
    try (LocalCluster cluster = new LocalCluster(nodes)) {
      Client client = startTwo(cluster);
      client.given("MSET a 1 b 2 c 3");
      drain(cluster, 0);
      cluster.awaitSettled();
      assertThat(cluster.directory(1).resolve("dump.rdb")).doesNotExist();

      client.given("SAVE");
      drain(cluster, 1);
      cluster.awaitSettled();
      restarted(cluster, 0).expect("DBSIZE", ":3");
    }
  }

  @Test
  void dumpThatANodeStartedWithIsSavedByItsTargetWithItsFunctions() throws IOException {
    try (LocalCluster cluster = new LocalCluster(nodes)) {
      try (RunningServer single = start("dir", cluster.directory(0).toString())) {
        single
            .connect()
            .given(
                "SET a 1",
                "FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function() return 1 end)\"",
                "SAVE");
      }
      startTwo(cluster);
      drain(cluster, 0);
      cluster.awaitSettled();
      Client restarted = restarted(cluster, 1);
      restarted.expect("GET a", "\"1\"");
      restarted.expect("FCALL f 0", ":1");
    }
  }

  @Test
  void lastWriteInTheSourcesLogIsInTheTargetsSnapshot() throws IOException {
    try (LocalCluster cluster = new LocalCluster(nodes)) {
      Client source = startTwo(cluster, "appendonly", "yes");
      try (Client direct = new SocketClient(cluster.get(0).directPort())) {
        drain(cluster, 0);
        // Its slot is in the last transfer, so that no later snapshot covers for this one's.
        long count = 0;
        while (!direct.ask("INCR a").isError()) {
          count++;
        }
        source.expect("GET a", "\"" + count + "\"");
        restarted(cluster, 1).expect("GET a", "\"" + count + "\"");
      }
    }
  }
}
