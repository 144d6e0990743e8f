package dev.vesper.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.Vesper;
import dev.vesper.junit.VesperExtension;
import dev.vesper.testing.Client;
import dev.vesper.testing.SocketClient;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.sync.RedisAdvancedClusterCommands;
import java.nio.file.Path;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class SingleNodeClusterTest {
  @RegisterExtension
  static final VesperExtension NODE =
      VesperExtension.perClass(Vesper.builder().singleNodeCluster());

  @RepeatedTest(2)
  void clusterClientFindsAnEmptyNodeThatKeepsSlotsApart(Vesper server) {
    try (RedisClusterClient client = RedisClusterClient.create(server.uri())) {
      RedisAdvancedClusterCommands<String, String> redis = client.connect().sync();
      assertThat(redis.incr("{a}1")).isEqualTo(1);
      assertThat(redis.rename("{a}1", "{a}2")).isEqualTo("OK");
      assertThatThrownBy(() -> redis.rename("{a}2", "b")).hasMessageStartingWith("CROSSSLOT");
      assertThat(redis.incr("{a}1")).isEqualTo(1);
    }
  }

  @Test
  void servesAsSoonAsItHasStartedAndAgainAfterARestart(@TempDir Path dir) {
    Vesper.Builder builder =
        Vesper.builder().singleNodeCluster().set("dir", dir.toString()).set("appendonly", "yes");
    for (int start = 1; start <= 2; start++) {
      try (Vesper server = builder.start();
          Client client = new SocketClient(server.port())) {
        assertThat(client.call("CLUSTER INFO")).contains("cluster_state:ok", "known_nodes:1");
        client.expect("INCR starts", ":" + start);
      }
    }
  }

  @Test
  void startsWithTheKeysOfAFile(@TempDir Path dir) {
    try (Vesper source = Vesper.builder().set("dir", dir.toString()).start();
        Client client = new SocketClient(source.port())) {
      client.given("MSET a 1 b 2", "SAVE");
    }
    try (Vesper server = Vesper.builder().singleNodeCluster().rdb(dir.resolve("dump.rdb")).start();
        Client client = new SocketClient(server.port())) {
      client.expect("DBSIZE", ":2");
    }
  }

  @Test
  void settingsForMoreNodesAreRefused() {
    assertThatThrownBy(Vesper.builder().singleNodeCluster().set("cluster-shards", "3")::start)
        .hasMessageContaining("singleNodeCluster() does not go with");
  }
}
