package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterCheckTest {
  @Test
  void cliCountsEachKeyOnceThroughAPlainPort(@TempDir Path dir)
      throws IOException, InterruptedException {
    try (LocalCluster cluster = new LocalCluster(dir, "cluster-shards", "2")) {
      int port = cluster.add().server().port();
      cluster.add();
      cluster.awaitSettled();
      SocketClient client = cluster.get(0).connect();
      client.given("MSET a 1 b 1 c 1");
      client.expect("DBSIZE", ":3");
      assertThat(RealRedis.tool("redis-cli", "--cluster", "check", "127.0.0.1:" + port))
          .contains("3 keys in 2 masters");
    }
  }
}
