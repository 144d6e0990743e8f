package dev.vesper.cluster;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.CopyStatus;
import dev.vesper.cluster.link.CopyStatus.Standing;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.shard.Primaries;
import dev.vesper.command.CommandException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The cluster's shards and nodes, as this one sees them. */
final class Topology {
  /** The node info is null for a node that has not been heard since this one started. */
  record Member(String id, @Nullable NodeInfo nodeInfo, boolean up, boolean self, boolean inSync) {}

  /**
   * A node that keeps no shard stands as one without slots.
   *
   * @param primary the present one, or the last
   * @param led whether that is in office and answers
   * @param version grows when it gets slots, or another primary
   */
  record Shard(
      String id, Member primary, List<Member> replicas, boolean led, BitSet slots, long version) {
    List<Member> members() {
      return Stream.concat(Stream.of(primary), replicas.stream()).toList();
    }

    boolean isStorage() {
      return primary.nodeInfo() == null || primary.nodeInfo().isStorage();
    }

    boolean isServed() {
      CopyStatus copy = primary.nodeInfo() == null ? null : primary.nodeInfo().copy();
      return led && (copy == null || copy.standing() == Standing.SERVING);
    }
  }

  private final Mesh mesh;
  private final Ownership ownership;
  private final Primaries primaries;
  private final Supplier<NodeInfo> own;

  Topology(Mesh mesh, Ownership ownership, Primaries primaries, Supplier<NodeInfo> own) {
    this.mesh = mesh;
    this.ownership = ownership;
    this.primaries = primaries;
    this.own = own;
  }

  /** The owners in the order of their slots, the other storage nodes, and this node. */
  List<Shard> shards() {
    SlotMap map = ownership.map();
    Metadata metadata = ownership.metadata();
    Set<String> ids = new LinkedHashSet<>(map == null ? List.of() : map.members());
    ids.addAll(metadata == null ? List.of() : metadata.shards().keySet());
    List<Shard> shards = new ArrayList<>(ids.stream().map(this::shard).toList());
    Set<String> listed =
        shards.stream()
            .flatMap(shard -> shard.members().stream())
            .map(Member::id)
            .collect(Collectors.toCollection(HashSet::new));
    Stream.concat(
            mesh.up().stream()
                .map(node -> Objects.requireNonNull(node.nodeInfo()))
                .filter(NodeInfo::isStorage)
                .map(NodeInfo::id),
            Stream.of(ownership.id()))
        .filter(listed::add)
        .forEach(
            id ->
                shards.add(
                    new Shard(
                        id, member(id, true), List.of(), mesh.node(id) != null, new BitSet(), 0)));
    return shards;
  }

  List<Shard> owners() {
    return shards().stream().filter(shard -> !shard.slots().isEmpty()).toList();
  }

  /** The shard that has this node, or this id. */
  Shard find(Bytes id) {
    List<Shard> shards = shards();
    return Stream.concat(
            shards.stream()
                .filter(shard -> shard.members().stream().anyMatch(member -> id.is(member.id()))),
            shards.stream().filter(shard -> id.is(shard.id())))
        .findFirst()
        .orElseThrow(() -> CommandException.error("Unknown node " + CommandException.clip(id)));
  }

  /** Gateways too. */
  int upCount() {
    return mesh.up().size();
  }

  private Shard shard(String id) {
    SlotMap map = Objects.requireNonNull(ownership.map());
    Metadata metadata = ownership.metadata();
    ShardState state = metadata == null ? null : metadata.shards().get(id);
    BitSet slots = map.slotsOf(id);
    long version = slots.stream().mapToLong(map::version).max().orElse(0) + ownership.epoch(id);
    List<Member> replicas =
        state == null
            ? List.of()
            : state.copies().stream()
                .filter(node -> !node.equals(state.primary()))
                .map(node -> member(node, state.inSync().contains(node)))
                .toList();
    return new Shard(
        id,
        member(state == null ? id : state.primary(), true),
        replicas,
        primaries.of(id) != null,
        slots,
        version);
  }

  private Member member(String id, boolean inSync) {
    boolean self = id.equals(ownership.id());
    return new Member(
        id, self ? own.get() : mesh.lastNodeInfo(id), mesh.node(id) != null, self, inSync);
  }
}
