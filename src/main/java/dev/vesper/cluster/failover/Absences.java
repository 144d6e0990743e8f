package dev.vesper.cluster.failover;

import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.Ownership;
import java.util.Map;
import java.util.stream.Collectors;

/** How long each node has been down. This node's own start counts as the last sight of the rest. */
final class Absences {
  private final Mesh mesh;
  private final Ownership ownership;
  private Map<String, Long> ticksDown = Map.of();

  Absences(Mesh mesh, Ownership ownership) {
    this.mesh = mesh;
    this.ownership = ownership;
  }

  void tick() {
    Metadata metadata = ownership.metadata();
    if (metadata != null) {
      ticksDown =
          metadata.nodes().stream()
              .filter(node -> mesh.node(node) == null)
              .collect(
                  Collectors.toMap(node -> node, node -> ticksDown.getOrDefault(node, 0L) + 1));
    }
  }

  /**
   * Whether it has been away for longer than a restart takes, so that a spare may have its place.
   */
  boolean isLost(String node) {
    return mesh.node(node) == null && ticksDown.getOrDefault(node, 0L) > 2 * mesh.timeout();
  }
}
