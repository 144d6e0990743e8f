package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.LocalCluster.Member;
import dev.vesper.config.Config;
import dev.vesper.config.source.ConfigRewrite;
import dev.vesper.testing.SocketClient;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RewrittenSettingsTest {
  private static String rewrite(Member node, String file) {
    Promise<Config> config = Promise.promise();
    node.server()
        .verticle()
        .storage()
        .with(
            core -> {
              config.complete(core.engine().config());
              return Future.succeededFuture();
            })
        .await();
    ConfigRewrite rewrite = new ConfigRewrite(config.future().result(), List.of());
    return Bytes.wrap(rewrite.apply(Path.of("a.conf"), Bytes.of(file).toArray())).toString();
  }

  @Test
  void backlogThatFollowsTheHeapIsWrittenOnlyOnceItIsSet(@TempDir Path dir) throws IOException {
    try (LocalCluster cluster = new LocalCluster(dir, "cluster-replicas", "2")) {
      Member node = cluster.add();
      assertThat(rewrite(node, "")).doesNotContain("repl-backlog-size");
      try (SocketClient direct = new SocketClient(node.directPort())) {
        direct.given("CONFIG SET repl-backlog-size 2000000");
      }
      assertThat(rewrite(node, "")).contains("repl-backlog-size 2000000");
    }
  }

  @Test
  void gatewayLeavesTheLinesOnPersistenceAsTheyAre(@TempDir Path dir) throws IOException {
    try (LocalCluster cluster = new LocalCluster(dir, "cluster-role", "gateway")) {
      assertThat(rewrite(cluster.add(), "save 60 1\nappendonly yes"))
          .startsWith("save 60 1\nappendonly yes\n");
    }
  }
}
