package dev.vesper.cluster.failover;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A copy in sync that gives its data up for a snapshot, which then turns out not to fit. */
class LostCopyIT {
  private static String fill(String prefix, int megabytes) {
    return "EVAL \"for i = 1, ARGV[2] * 100 do redis.call('setrange', ARGV[1] .. i, 10000, 'x') end\" 0 "
        + prefix
        + " "
        + megabytes;
  }

  @Test
  void cannotBeElected(@TempDir Path root) throws IOException {
    try (Nodes nodes = new Nodes(root, 1, 2, 0, "cluster-min-copies", "3")) {
      nodes.awaitHealth();
      int primary = nodes.primaries().get(0);
      int replica = (primary + 1) % 3;
      try (SocketClient client = new SocketClient(nodes.port(primary))) {
        client.given(fill("old", 30));
        nodes.signal(replica, "STOP");
        client.send(fill("new", 90));
        Await.until("the write", () -> nodes.ask(primary, "INFO keyspace").contains("keys=12000"));
      }
      nodes.kill(replica);
      nodes.start(replica, 96);
      nodes.awaitStart(replica);
      Await.until(
          "the refusal",
          () -> nodes.ask(replica, "INFO replication").contains("master_link_refusals"));

      try (SocketClient client = new SocketClient(nodes.port(replica))) {
        assertThat(client.ask("INFO cluster").text())
            .contains("cluster_copy_in_sync:1", "cluster_copy_intact:0");
      }
    }
  }
}
