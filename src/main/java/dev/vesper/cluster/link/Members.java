package dev.vesper.cluster.link;

import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.spi.cluster.ClusterManager;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Who is on the event bus. */
sealed interface Members {
  static Members of(Vertx vertx) {
    return vertx.isClustered()
        ? new Managed(((VertxInternal) vertx).clusterManager())
        : new Alone(UUID.randomUUID().toString());
  }

  String self();

  List<String> all();

  /** Empty unless the cluster manager is this server's own. */
  Optional<Mesh.Vetted> own();

  default boolean hasFailed() {
    return own().filter(Mesh.Vetted::hasFailed).isPresent();
  }

  record Managed(ClusterManager manager) implements Members {
    @Override
    public String self() {
      return manager.getNodeId();
    }

    @Override
    public List<String> all() {
      return manager.getNodes();
    }

    @Override
    public Optional<Mesh.Vetted> own() {
      return manager instanceof Mesh.Vetted own ? Optional.of(own) : Optional.empty();
    }
  }

  /** A cluster of one node, on a bus that reaches no other. */
  record Alone(String self) implements Members {
    @Override
    public List<String> all() {
      return List.of(self);
    }

    @Override
    public Optional<Mesh.Vetted> own() {
      return Optional.empty();
    }
  }
}
