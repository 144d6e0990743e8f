package dev.vesper.cluster;

import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SlotMap;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The cluster's nodes, as this one sees them. */
final class Topology {
  /** The node info is null for a node that has not been heard since this one started. */
  record Member(
      String id,
      @Nullable NodeInfo nodeInfo,
      boolean up,
      boolean self,
      BitSet slots,
      long version) {}

  private final Mesh mesh;
  private final Ownership ownership;
  private final Supplier<NodeInfo> own;

  Topology(Mesh mesh, Ownership ownership, Supplier<NodeInfo> own) {
    this.mesh = mesh;
    this.ownership = ownership;
    this.own = own;
  }

  /** The owners in the order of their slots, the other storage nodes, and this node. */
  List<Member> members() {
    SlotMap map = ownership.map();
    Set<String> ids = new LinkedHashSet<>(map == null ? List.of() : map.members());
    mesh.up().stream()
        .map(node -> Objects.requireNonNull(node.nodeInfo()))
        .filter(NodeInfo::isStorage)
        .map(NodeInfo::id)
        .forEach(ids::add);
    ids.add(ownership.id());
    return ids.stream().map(id -> member(id, map)).toList();
  }

  /** Gateways too. */
  int upCount() {
    return mesh.up().size();
  }

  List<Member> owners() {
    return members().stream().filter(member -> !member.slots().isEmpty()).toList();
  }

  private Member member(String id, @Nullable SlotMap map) {
    boolean self = id.equals(ownership.id());
    BitSet slots = map == null ? new BitSet() : map.slotsOf(id);
    long version = map == null ? 0 : slots.stream().mapToLong(map::version).max().orElse(0);
    return new Member(
        id, self ? own.get() : mesh.lastNodeInfo(id), mesh.node(id) != null, self, slots, version);
  }
}
