package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RenamedCommandsTest {
  @Test
  void namesHoldAcrossNodes(@TempDir Path dir) throws IOException {
    try (LocalCluster cluster =
        new LocalCluster(dir, "cluster-shards", "2", "rename-command", "set put del '' keys ls")) {
      cluster.add();
      cluster.add();
      cluster.awaitSettled();
      SocketClient client = cluster.get(0).connect();
      // These two are in different halves of the slots.
      for (String key : List.of("a", "b")) {
        client.expect("PUT " + key + " 1", "+OK");
        client.expect("EVAL \"return redis.call('put', KEYS[1], 2)\" 1 " + key, "+OK");
        assertThat(client.call("DEL " + key)).startsWith("-ERR unknown command 'DEL'");
      }
      assertThat(client.call("LS *")).contains("\"a\"", "\"b\"");
    }
  }
}
