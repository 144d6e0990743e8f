package dev.vesper.cluster.hazelcast;

import com.hazelcast.cluster.Address;
import com.hazelcast.config.properties.PropertyDefinition;
import com.hazelcast.logging.ILogger;
import com.hazelcast.spi.discovery.AbstractDiscoveryStrategy;
import com.hazelcast.spi.discovery.DiscoveryNode;
import com.hazelcast.spi.discovery.DiscoveryStrategy;
import com.hazelcast.spi.discovery.DiscoveryStrategyFactory;
import com.hazelcast.spi.discovery.SimpleDiscoveryNode;
import dev.vesper.config.settings.ReplicationSettings;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Looks the seeds up each time that Hazelcast asks, and gives all addresses of each. Its own list
 * of members takes one address for a name, which will not do for a headless Service.
 */
@SuppressWarnings("rawtypes") // Hazelcast's interface has a raw Comparable.
record Seeds(List<ReplicationSettings.Address> seeds) implements DiscoveryStrategyFactory {
  List<DiscoveryNode> resolve() {
    List<DiscoveryNode> nodes = new ArrayList<>();
    for (ReplicationSettings.Address seed : seeds) {
      try {
        for (InetAddress host : InetAddress.getAllByName(seed.host())) {
          nodes.add(new SimpleDiscoveryNode(new Address(host.getHostAddress(), host, seed.port())));
        }
      } catch (UnknownHostException notYet) {
        // A name appears in DNS only with its first pod.
      }
    }
    return nodes;
  }

  @Override
  public DiscoveryStrategy newDiscoveryStrategy(
      DiscoveryNode self, ILogger logger, Map<String, Comparable> properties) {
    return new AbstractDiscoveryStrategy(logger, properties) {
      @Override
      public Iterable<DiscoveryNode> discoverNodes() {
        return Stream.concat(Stream.of(self), resolve().stream()).toList();
      }
    };
  }

  @Override
  public Class<? extends DiscoveryStrategy> getDiscoveryStrategyType() {
    return AbstractDiscoveryStrategy.class;
  }

  @Override
  public Collection<PropertyDefinition> getConfigurationProperties() {
    return List.of();
  }
}
