package dev.vesper.cluster.failover;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.CopyStatus;
import dev.vesper.cluster.link.CopyStatus.Standing;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.Node;
import dev.vesper.cluster.map.Change;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.shard.Outcomes;
import dev.vesper.cluster.shard.Primaries;
import dev.vesper.cluster.shard.Proposer;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import io.vertx.core.Future;
import java.util.List;

/** The operator's commands about a replicated shard's nodes. Any node takes them. */
public final class FailoverCommands {
  private final Mesh mesh;
  private final Ownership ownership;
  private final Primaries primaries;
  private final Proposer proposer;
  private final Outcomes outcomes;

  public FailoverCommands(
      Mesh mesh, Ownership ownership, Primaries primaries, Proposer proposer, Outcomes outcomes) {
    this.mesh = mesh;
    this.ownership = ownership;
    this.primaries = primaries;
    this.proposer = proposer;
    this.outcomes = outcomes;
  }

  public void register(CommandTable table) {
    table.override("cluster|failover", this::failover);
    table.override("cluster|forget", this::forget);
  }

  /** CLUSTER FAILOVER [FORCE | TAKEOVER] */
  private void failover(Call call) {
    Options options = Options.of(call, 2);
    boolean takeOver = !options.take("force") && options.take("takeover");
    options.expectEnd();
    Metadata metadata = metadata();
    ShardState own = ownership.shardState();
    if (own == null && !ownership.hasOneShard()) {
      throw error("Send CLUSTER FAILOVER to a node of the shard");
    }
    Node primary = primaries.of(own == null ? metadata.map().owner(0) : own.id());
    if (primary != null) {
      String successor = own == null || own.primary().equals(ownership.id()) ? "" : ownership.id();
      outcomes.reply(
          call,
          () -> primary.uplink().ask(List.of(Bytes.of(Failover.HANDOVER), Bytes.of(successor))));
    } else if (takeOver && own != null) {
      takeOver(call, own);
    } else {
      throw error(
          "The shard has no primary that answers. It elects one as soon as a copy that is in sync and a majority of the voters are up");
    }
  }

  private void takeOver(Call call, ShardState state) {
    CopyStatus own = mesh.copyStatus(ownership.id());
    if (state.inSync().stream()
        .map(mesh::copyStatus)
        .anyMatch(status -> status != null && status.standing() != Standing.DOUBTFUL)) {
      throw error("A copy that may have every write is up, and the shard elects that by itself");
    } else if (own == null || own.standing() == Standing.UNABLE) {
      throw error("This node is loading, or cannot write its log");
    }
    change(call, state.takenOverBy(ownership.id(), own.process()));
  }

  /** CLUSTER FORGET node-id */
  private void forget(Call call) {
    Metadata metadata = metadata();
    String node = CommandException.clip(call.arg(2));
    ShardState state = metadata.shardOf(node);
    if (mesh.node(node) != null) {
      throw error("That node is up. Stop it first");
    } else if (state == null) {
      throw error("Unknown node " + node);
    } else if (state.inSync().contains(node) && metadata.map().members().contains(state.id())) {
      throw error(
          "That node is in sync in a shard that has slots, and may be the only one with some of its writes");
    }
    change(
        call,
        state.withCopies(state.copies().stream().filter(copy -> !copy.equals(node)).toList()));
  }

  private void change(Call call, ShardState next) {
    outcomes.reply(
        call,
        () ->
            proposer
                .settle(new Change.SetShard(next))
                .compose(
                    settled -> {
                      ShardState now = metadata().shards().get(next.id());
                      return now == null
                              || (now.primary().equals(next.primary())
                                  && next.copies().containsAll(now.copies()))
                          ? Future.succeededFuture()
                          : Future.failedFuture("The shard has changed meanwhile. Try again");
                    }));
  }

  private Metadata metadata() {
    Metadata metadata = ownership.metadata();
    if (metadata == null) {
      throw error("This cluster has no replicas: see cluster-replicas");
    }
    return metadata;
  }
}
