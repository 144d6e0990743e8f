package dev.vesper.cluster.shard;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.Node;
import dev.vesper.cluster.map.Change;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.command.Loop;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.List;
import java.util.Map;

/** Takes changes to the Raft group, from any node. It asks all voters, since one is the leader. */
public final class Proposer {
  /** The first word of the question. The change follows. */
  public static final String QUESTION = "PROPOSE";

  private static final String UNANSWERED =
      "No majority of the voters has answered, and the change may yet take effect";

  private final Loop loop;
  private final Mesh mesh;
  private final Ownership ownership;

  public Proposer(Loop loop, Mesh mesh, Ownership ownership) {
    this.loop = loop;
    this.mesh = mesh;
    this.ownership = ownership;
  }

  /** Asks once. The metadata will tell what came of it. */
  public void offer(Change change) {
    ask(change, Promise.promise());
  }

  /**
   * Succeeds when the change is made or will never be, and this node's metadata shows which. After
   * a failure it may still be made.
   */
  public Future<Void> settle(Change change) {
    Promise<Void> settled = Promise.promise();
    repeat(change, settled, mesh.timeout());
    return settled.future();
  }

  /** Changes the slot map, in a cluster with or without replicas. See {@link Change.SetMap}. */
  public Future<Void> commit(SlotMap changed, Map<String, Long> epochs) {
    return ownership.metadata() == null
        ? ownership.commit(changed)
        : settle(new Change.SetMap(changed, epochs));
  }

  public long votersUp() {
    return voters().stream().filter(voter -> mesh.node(voter) != null).count();
  }

  public boolean hasMajority() {
    return 2 * votersUp() > voters().size();
  }

  private void repeat(Change change, Promise<Void> settled, long triesLeft) {
    if (triesLeft == 0) {
      settled.tryFail(UNANSWERED);
    } else if (!settled.future().isComplete()) {
      ask(change, settled);
      loop.after(Mesh.TICK_MILLIS, () -> repeat(change, settled, triesLeft - 1));
    }
  }

  /** A voter's state, with the outcome, comes ahead of its answer. */
  private void ask(Change change, Promise<Void> settled) {
    List<Bytes> question = List.of(Bytes.of(QUESTION), Bytes.ofUtf8(change.toJson().encode()));
    for (String id : voters()) {
      Node voter = mesh.node(id);
      if (voter != null) {
        voter.uplink().ask(question).onSuccess(answer -> settled.tryComplete());
      }
    }
  }

  private List<String> voters() {
    Metadata metadata = ownership.metadata();
    return metadata == null ? List.of() : metadata.voters();
  }
}
