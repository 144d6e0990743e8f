package dev.vesper.cluster;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.Topology.Member;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.move.Mover;
import dev.vesper.cluster.route.Errors;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Info;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.resp.wire.ErrorCode;
import io.vertx.core.Future;
import java.util.List;

/** The operator's commands, which alone change the slot map. */
final class SlotCommands {
  private final Topology topology;
  private final Ownership ownership;
  private final Mover mover;

  SlotCommands(Topology topology, Ownership ownership, Mover mover) {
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
    List<Member> drained =
        call.argsFrom(Math.min(3, call.size())).stream().map(this::member).toList();
    for (Member owner : topology.owners()) {
      if (!owner.up()) {
        throw error("Node " + owner.id() + " has slots and is down");
      }
    }
    List<String> sharing =
        topology.members().stream()
            .filter(
                each -> each.up() && isStorage(each) && hasJoined(each) && !drained.contains(each))
            .map(Member::id)
            .toList();
    if (sharing.isEmpty()) {
      throw error("No storage node would be left");
    }
    commit(call, map.planFor(sharing));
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
    for (Member member : topology.members()) {
      if (isStorage(member)) {
        fields.add(
            member.id(),
            "slots="
                + member.slots().cardinality()
                + ",planned="
                + map.plannedFor(member.id()).cardinality()
                + ",link="
                + (member.up() ? "up" : "down"));
      }
    }
    call.reply().verbatim("txt", Bytes.of(fields.lines()));
  }

  /** CLUSTER TAKEOVER node-id */
  private void takeOver(Call call) {
    Member lost = member(call.arg(2));
    if (ClusterSettings.isGateway(call.config())) {
      throw error("A gateway cannot own slots");
    } else if (lost.up() || lost.self()) {
      throw error("That node is up. Use CLUSTER REBALANCE DRAIN");
    } else if (mover.isSweeping()) {
      throw new CommandException(
          ErrorCode.TRYAGAIN, "This node is still removing keys of other slots");
    }
    commit(call, map().takeOver(lost.id(), ownership.id()));
  }

  private void commit(Call call, SlotMap changed) {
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

  private static boolean isStorage(Member member) {
    return member.nodeInfo() == null || member.nodeInfo().isStorage();
  }

  private static boolean hasJoined(Member member) {
    return member.nodeInfo() != null && !member.nodeInfo().clusterId().isEmpty();
  }

  private Member member(Bytes id) {
    return topology.members().stream()
        .filter(each -> id.is(each.id()))
        .findAny()
        .orElseThrow(() -> error("Unknown node " + CommandException.clip(id)));
  }

  private SlotMap map() {
    SlotMap map = ownership.map();
    if (map == null) {
      throw new CommandException(Errors.NOT_FORMED);
    }
    return map;
  }
}
