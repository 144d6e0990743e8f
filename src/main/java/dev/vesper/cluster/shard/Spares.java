package dev.vesper.cluster.shard;

import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.Metadata;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** The storage nodes of a replicated cluster that could be given a copy to keep. */
public final class Spares {
  private Spares() {}

  /**
   * Those that are up, have joined and loaded, and are not about to stop. The oldest come first.
   */
  public static List<String> fitNodes(Mesh mesh) {
    return mesh.up().stream()
        .map(node -> Objects.requireNonNull(node.nodeInfo()))
        .filter(
            info ->
                info.copy() != null
                    && !info.copy().leaving()
                    && info.keys() >= 0
                    && !info.clusterId().isEmpty())
        .sorted(Comparator.comparingLong(NodeInfo::startedAt).thenComparing(NodeInfo::id))
        .map(NodeInfo::id)
        .toList();
  }

  /** Of those, the ones that keep none. */
  public static List<String> of(Mesh mesh, Metadata metadata) {
    return fitNodes(mesh).stream().filter(node -> metadata.shardOf(node) == null).toList();
  }
}
