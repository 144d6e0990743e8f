package dev.vesper.cluster;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.Topology.Member;
import dev.vesper.cluster.Topology.Shard;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.map.Change;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.NodeFile;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.move.Mover;
import dev.vesper.cluster.route.Errors;
import dev.vesper.cluster.shard.Outcomes;
import dev.vesper.cluster.shard.Proposer;
import dev.vesper.cluster.shard.Spares;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Info;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.resp.wire.ErrorCode;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The operator's commands, which alone change the slot map. */
final class SlotCommands {
  private final Topology topology;
  private final Ownership ownership;
  private final Mover mover;
  private final Mesh mesh;
  private final Proposer proposer;
  private final Outcomes outcomes;

  SlotCommands(
      Topology topology,
      Ownership ownership,
      Mover mover,
      Mesh mesh,
      Proposer proposer,
      Outcomes outcomes) {
    this.mesh = mesh;
    this.proposer = proposer;
    this.outcomes = outcomes;
    this.topology = topology;
    this.ownership = ownership;
    this.mover = mover;
  }

  void register(CommandTable table) {
    table.override("cluster|rebalance", this::rebalance);
    table.override("cluster|takeover", this::takeOver);
  }

  /** CLUSTER REBALANCE [STATUS | DRAIN node-id [node-id ...]] */
  private void rebalance(Call call) {
    if (call.size() == 3 && call.arg(2).is("status")) {
      status(call);
      return;
    } else if (call.size() > 2 && (call.size() == 3 || !call.arg(2).is("drain"))) {
      throw CommandException.syntax();
    }
    SlotMap map = map();
    List<String> drained =
        call.argsFrom(Math.min(3, call.size())).stream().map(id -> topology.find(id).id()).toList();
    for (Shard owner : topology.owners()) {
      if (!owner.led()) {
        throw error("Node " + owner.primary().id() + " has slots and is down");
      }
    }
    Metadata metadata = ownership.metadata();
    List<ShardState> added = metadata == null ? List.of() : newShards(metadata, drained);
    List<String> sharing =
        Stream.concat(
                topology.shards().stream()
                    .filter(each -> each.led() && each.isStorage() && hasJoined(each.primary()))
                    .map(Shard::id)
                    .filter(
                        id ->
                            !drained.contains(id)
                                && (metadata == null || metadata.shards().containsKey(id))),
                added.stream().map(ShardState::id))
            .toList();
    if (sharing.isEmpty()) {
      throw error("No storage node would be left");
    }
    commit(call, added, map.planFor(sharing));
  }

  /** As many as the spare nodes make, each with as many copies as the smallest that there is. */
  private List<ShardState> newShards(Metadata metadata, List<String> drained) {
    int size =
        metadata.map().owners().stream()
            .mapToInt(id -> Objects.requireNonNull(metadata.shards().get(id)).copies().size())
            .min()
            .orElseThrow();
    List<String> spares =
        Spares.of(mesh, metadata).stream().filter(id -> !drained.contains(id)).toList();
    return IntStream.range(0, spares.size() / size)
        .mapToObj(i -> ShardState.found(NodeFile.newId(), spares.subList(i * size, (i + 1) * size)))
        .toList();
  }

  private void status(Call call) {
    SlotMap map = map();
    int moving = map.misplaced().cardinality();
    Info.Fields fields =
        new Info.Fields()
            .add("state", moving == 0 ? "idle" : "moving")
            .add("slots_moving", moving)
            .add("keys_sent_from_here", mover.keysSent())
            .add("last_error_here", mover.trouble());
    for (Shard shard : topology.shards()) {
      if (shard.isStorage()) {
        fields.add(
            shard.id(),
            "slots="
                + shard.slots().cardinality()
                + ",planned="
                + map.plannedFor(shard.id()).cardinality()
                + ",link="
                + (shard.led() ? "up" : "down"));
      }
    }
    call.reply().verbatim("txt", Bytes.of(fields.lines()));
  }

  /** CLUSTER TAKEOVER node-id */
  private void takeOver(Call call) {
    Shard lost = topology.find(call.arg(2));
    if (ClusterSettings.isGateway(call.config())) {
      throw error("A gateway cannot own slots");
    } else if (ownership.shard().isEmpty()) {
      throw error("A spare node cannot own slots");
    } else if (lost.members().stream().anyMatch(member -> member.up() || member.self())) {
      throw error("That node is up. Use CLUSTER REBALANCE DRAIN");
    } else if (mover.isSweeping()) {
      throw new CommandException(
          ErrorCode.TRYAGAIN, "This node is still removing keys of other slots");
    }
    commit(call, List.of(), map().takeOver(lost.id(), ownership.shard()));
  }

  private void commit(Call call, List<ShardState> added, SlotMap changed) {
    if (ownership.metadata() == null) {
      store(call, changed);
      return;
    }
    outcomes.reply(
        call,
        () ->
            Future.all(
                    added.stream()
                        .map(shard -> proposer.settle(new Change.SetShard(shard)))
                        .toList())
                .compose(made -> proposer.commit(changed, Map.of()))
                .compose(
                    settled ->
                        map().merge(changed).equals(map())
                            ? Future.succeededFuture()
                            : Future.failedFuture("The shards have changed meanwhile. Try again")));
  }

  private void store(Call call, SlotMap changed) {
    Future<Void> stored = ownership.commit(changed);
    call.suspend()
        .resumeAfter(
            stored,
            rest -> {
              if (stored.failed()) {
                throw error(
                    "The slot map could not be stored, and the change may yet take effect: "
                        + Disk.describe(stored.cause()));
              }
              rest.reply().ok();
            });
  }

  private static boolean hasJoined(Member member) {
    return member.nodeInfo() != null && !member.nodeInfo().clusterId().isEmpty();
  }

  private SlotMap map() {
    SlotMap map = ownership.map();
    if (map == null || (ownership.metadata() == null && !Spares.fitNodes(mesh).isEmpty())) {
      throw new CommandException(Errors.NOT_FORMED);
    }
    return map;
  }
}
