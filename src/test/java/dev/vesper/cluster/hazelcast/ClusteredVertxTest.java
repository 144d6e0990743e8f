package dev.vesper.cluster.hazelcast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.config.JoinConfig;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.testing.Configs;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ClusteredVertxTest {
  @Test
  void hazelcastLooksNowhereButAtTheSeeds() {
    var hazelcast =
        ClusteredVertx.hazelcast(Configs.of(Map.of("port", "0")), InetAddress.getLoopbackAddress());
    JoinConfig join = hazelcast.getNetworkConfig().getJoin();
    assertThat(join.getMulticastConfig().isEnabled()).isFalse();
    assertThat(join.getAutoDetectionConfig().isEnabled()).isFalse();
    assertThat(hazelcast.getProperties())
        .containsEntry("hazelcast.phone.home.enabled", "false")
        .containsEntry("hazelcast.socket.bind.any", "false");
    assertThat(
            hazelcast
                .getSerializationConfig()
                .getJavaSerializationFilterConfig()
                .getWhitelist()
                .isEmpty())
        .isFalse();
  }

  @Test
  void addressBeyondLoopbackNeedsTlsOrConsent() throws IOException {
    // An address for documentation, which is never bound.
    InetAddress outside = InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, 1});
    assertThatThrownBy(
            () ->
                ClusteredVertx.secure(
                    new VertxOptions().getEventBusOptions(), Configs.defaults(), outside))
        .hasMessageContaining("cluster-insecure yes");
    ClusteredVertx.secure(
        new VertxOptions().getEventBusOptions(),
        Configs.of(Map.of("cluster-insecure", "yes")),
        outside);
  }

  @Test
  void seedsAreHostsWithPorts() {
    Config config = Configs.of(Map.of("cluster-seeds", "127.0.0.1:1, [::1]:2"));
    assertThat(new Seeds(config.get(ClusterSettings.SEEDS)).resolve())
        .map(node -> node.getPrivateAddress().getPort())
        .containsExactly(1, 2);
    assertThatThrownBy(() -> Configs.of(Map.of("cluster-seeds", "host")))
        .hasMessageContaining("host:port");
  }
}
