package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SlotStatisticsTest {
  @TempDir Path dir;

  @Test
  void slotsAreRankedByTheirKeysAndTheirTraffic() throws IOException {
    try (LocalCluster cluster = new LocalCluster(dir)) {
      Client client = cluster.add().connect();
      cluster.awaitSettled();
      client.given("MSET {a}1 v {a}2 v", "SET b v");
      client.expect(
          "CLUSTER SLOT-STATS ORDERBY KEY-COUNT LIMIT 2",
          "[[:15495, [\"key-count\", :2]], [:3300, [\"key-count\", :1]]]");
      assertThat(client.call("CLUSTER SLOT-STATS ORDERBY CPU-USEC"))
          .contains("Unrecognized sort metric");
      client.given(
          "CONFIG SET cluster-slot-stats-enabled net",
          "HOTKEYS START METRICS 1 NET SLOTS 1 3300",
          "GET b",
          "GET {a}1");
      client.expect(
          "CLUSTER SLOT-STATS SLOTSRANGE 3300 3300",
          "[[:3300, [\"key-count\", :1, \"network-bytes-in\", :20, \"network-bytes-out\", :7]]]");
      assertThat(client.call("HOTKEYS GET")).endsWith("\"by-net-bytes\", [\"b\", :27]]]");
    }
  }
}
