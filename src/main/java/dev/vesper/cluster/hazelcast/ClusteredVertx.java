package dev.vesper.cluster.hazelcast;

import com.hazelcast.config.DiscoveryStrategyConfig;
import com.hazelcast.config.JavaSerializationFilterConfig;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.NetworkConfig;
import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.tls.TlsOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import io.vertx.core.eventbus.EventBusOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.Map;

/** Sets up Vert.x for a node, from its settings alone: no Hazelcast file or default has a say. */
public final class ClusteredVertx {
  private static final int PORT_OFFSET = 10_000;
  private static final int LAST_PORT = 65_535;

  private static final Map<String, String> PROPERTIES =
      Map.ofEntries(
          Map.entry("hazelcast.phone.home.enabled", "false"),
          Map.entry("hazelcast.socket.bind.any", "false"),
          Map.entry("hazelcast.discovery.enabled", "true"),
          Map.entry("hazelcast.logging.type", "slf4j"),
          Map.entry("hazelcast.health.monitoring.level", "OFF"),
          // It holds a few entries, and none of the data.
          Map.entry("hazelcast.partition.count", "7"),
          Map.entry("hazelcast.operation.thread.count", "2"),
          Map.entry("hazelcast.io.thread.count", "1"),
          Map.entry("hazelcast.wait.seconds.before.join", "0"),
          // By default a split takes minutes to be seen, and more to heal.
          Map.entry("hazelcast.heartbeat.interval.seconds", "1"),
          Map.entry("hazelcast.max.no.heartbeat.seconds", "10"),
          Map.entry("hazelcast.mastership.claim.timeout.seconds", "5"),
          Map.entry("hazelcast.max.join.merge.target.seconds", "5"),
          Map.entry("hazelcast.merge.first.run.delay.seconds", "2"),
          Map.entry("hazelcast.merge.next.run.delay.seconds", "3"));

  private ClusteredVertx() {}

  /** As {@link #prepare}, and then joins the cluster. */
  public static Future<Vertx> start(VertxOptions options, Config config) {
    return prepare(Vertx.builder().with(options), options, config).buildClustered();
  }

  /**
   * Blocks, and changes the options. The Vertx is to be built clustered.
   *
   * @throws StartupException if the settings are unsafe, or a port is taken
   */
  public static VertxBuilder prepare(VertxBuilder builder, VertxOptions options, Config config) {
    InetAddress address = address(config);
    EventBusOptions bus = options.getEventBusOptions().setHost(address.getHostAddress());
    secure(bus, config, address);
    bus.setPort(free(address, config.get(ClusterSettings.BUS_PORT), ClusterSettings.BUS_PORT));
    if (config.get(ClusterSettings.ANNOUNCE_BUS_PORT) != 0) {
      bus.setClusterPublicPort(config.get(ClusterSettings.ANNOUNCE_BUS_PORT));
    }
    int timeout = config.get(ClusterSettings.NODE_TIMEOUT);
    // By default the bus keeps a dead connection for 40 seconds.
    bus.setConnectTimeout(timeout)
        .setClusterPingInterval(timeout)
        .setClusterPingReplyInterval(timeout);
    return builder.withClusterManager(new Membership(hazelcast(config, address)));
  }

  static void secure(EventBusOptions bus, Config config, InetAddress address) {
    if (config.get(ClusterSettings.TLS)) {
      try {
        TlsOptions.secure(bus, config);
      } catch (ConfigException e) {
        throw new StartupException("Cannot set up tls-cluster: " + e.getMessage(), e);
      }
    } else if (!address.isLoopbackAddress() && !config.get(ClusterSettings.INSECURE)) {
      throw new StartupException(
          "Whoever reaches cluster-bind "
              + config.get(ClusterSettings.BIND)
              + " could read and write all data. Set tls-cluster yes, or, on a private network, cluster-insecure yes.");
    }
  }

  static com.hazelcast.config.Config hazelcast(Config config, InetAddress address) {
    com.hazelcast.config.Config hazelcast =
        new com.hazelcast.config.Config().setClusterName("vesper");
    PROPERTIES.forEach(hazelcast::setProperty);
    hazelcast.setProperty("hazelcast.local.localAddress", address.getHostAddress());
    NetworkConfig network = hazelcast.getNetworkConfig();
    network.setPort(port(config, address)).setPortAutoIncrement(false).setReuseAddress(true);
    JoinConfig join = network.getJoin();
    join.getMulticastConfig().setEnabled(false);
    join.getAutoDetectionConfig().setEnabled(false);
    join.getTcpIpConfig().setConnectionTimeoutSeconds(2);
    join.getDiscoveryConfig()
        .addDiscoveryStrategyConfig(
            new DiscoveryStrategyConfig(new Seeds(config.get(ClusterSettings.SEEDS))));
    hazelcast.getJetConfig().setEnabled(false);
    hazelcast.getMetricsConfig().setEnabled(false);
    hazelcast.getMapConfig("default").setBackupCount(2);

    // Only Hazelcast's own classes and the JDK's basic ones may be deserialized.
    JavaSerializationFilterConfig filter = new JavaSerializationFilterConfig();
    filter.getWhitelist().addClasses(String.class.getName());
    hazelcast.getSerializationConfig().setJavaSerializationFilterConfig(filter);
    return hazelcast;
  }

  private static InetAddress address(Config config) {
    String name = config.get(ClusterSettings.BIND);
    try {
      InetAddress address = InetAddress.getAllByName(name)[0];
      if (address.isAnyLocalAddress()) {
        throw new StartupException(
            "cluster-bind must be one address, which the other nodes can reach.");
      }
      return address;
    } catch (UnknownHostException e) {
      throw new StartupException("Cannot find cluster-bind " + name + ".", e);
    }
  }

  private static int port(Config config, InetAddress address) {
    int port = config.get(ClusterSettings.PORT);
    if (port == 0 && config.get(NetworkSettings.PORT) != 0) {
      port = config.get(NetworkSettings.PORT) + PORT_OFFSET;
    }
    if (port > LAST_PORT) {
      throw new StartupException(
          "port is too high for the default cluster-port. Set cluster-port.");
    }
    return free(address, port, ClusterSettings.PORT);
  }

  /** Port 0 is left to whoever binds it. */
  private static int free(InetAddress address, int port, Setting<Integer> setting) {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(address, port));
      return port;
    } catch (IOException e) {
      throw new StartupException(
          "Cannot listen on "
              + address.getHostAddress()
              + ":"
              + port
              + ": "
              + e.getMessage()
              + ". Check cluster-bind and "
              + setting
              + ".",
          e);
    }
  }
}
