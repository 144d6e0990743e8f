package dev.vesper.cluster;

import dev.vesper.cluster.failover.Failover;
import dev.vesper.cluster.failover.IntactMark;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.map.NodeFile;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.ReplicationSettings;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Decides before a server starts whether it can be a node. */
public final class Admission {
  /**
   * What it has found in the node's directory. There is a mark only with {@code cluster-replicas}.
   */
  public record Stored(NodeFile file, IntactMark.@Nullable Found mark) {}

  static final String NEEDS_REPLICAS =
      "This cluster has replicas, so each of its storage nodes needs cluster-replicas.";

  private Admission() {}

  /** Blocks. Reads the node's file, or throws {@link StartupException} if it cannot be a node. */
  public static Stored admit(Config config, Vertx vertx) {
    if (!vertx.isClustered() && !isAlone(config)) {
      throw new StartupException(
          "cluster-enabled needs a clustered Vert.x: start it with -cluster.");
    } else if (config.get(ReplicationSettings.REPLICAOF).isPresent()) {
      throw new StartupException("replicaof is not allowed with cluster-enabled.");
    }
    VertxInternal host = (VertxInternal) vertx;
    if (vertx.isClustered()
        && !(host.clusterManager() instanceof Mesh.Vetted)
        && !config.get(ClusterSettings.INSECURE)
        && !new InetSocketAddress(host.clusterManager().getNodeInfo().host(), 0)
            .getAddress()
            .isLoopbackAddress()) {
      throw new StartupException(
          "This Vert.x's event bus is not on loopback, and Vesper cannot tell whether it is secured. If it is, set cluster-insecure yes.");
    }
    NodeFile file = NodeFile.read(config);
    if (file.metadata() != null && !ClusterSettings.isReplicated(config)) {
      throw new StartupException(NEEDS_REPLICAS);
    }
    return new Stored(
        file, ClusterSettings.isReplicated(config) ? Failover.admit(config, file) : null);
  }

  /** A node with no address for others to reach needs no cluster manager. */
  public static boolean isAlone(Config config) {
    return config.get(ClusterSettings.BIND).isEmpty()
        && config.get(ClusterSettings.SEEDS).isEmpty()
        && config.get(ClusterSettings.SHARDS) == 1
        && config.get(ClusterSettings.REPLICAS) == 0
        && !ClusterSettings.isGateway(config);
  }
}
