package dev.vesper.cluster.failover;

import dev.vesper.cluster.link.CopyStatus;
import dev.vesper.cluster.link.CopyStatus.Standing;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.map.ShardState;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Collection;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A primary's giving up of its office. Commands wait while the replies drain, and the successor is
 * named in one step. It need not wait for a lease, as this node has stopped serving by itself.
 */
final class Handover {
  private final Mesh mesh;
  private final ShardProposals proposals;
  private final String wanted;
  private final Promise<Void> done = Promise.promise();
  private @Nullable ShardState proposed;
  private long end = Progress.NONE;
  private long ticks;

  /** With an empty id, any copy that is in sync will do. */
  Handover(Mesh mesh, ShardProposals proposals, String wanted) {
    this.mesh = mesh;
    this.proposals = proposals;
    this.wanted = wanted;
  }

  Future<Void> outcome() {
    return done.future();
  }

  /** Why there can be none now, or null. */
  @Nullable String obstacle(ShardState state, Collection<Progress> others) {
    if (successors(state, others).findAny().isEmpty()) {
      return wanted.isEmpty()
          ? "No other copy of the shard is in sync and up"
          : "This copy is not in sync";
    }
    return proposals.hasMajority() ? null : "No majority of the voters is up";
  }

  void tick() {
    ticks++;
  }

  /**
   * Between commands, when no reply is waiting. From the proposal on this node must not serve until
   * it knows the next version.
   */
  void drained(ShardState state, Collection<Progress> others, long offset) {
    end = end == Progress.NONE ? offset : end;
    if (!isUndecided(state)) {
      // Another copy that was ahead of the successor would need all the data again.
      proposed =
          successors(state, others)
              .filter(copy -> copy.offset >= end)
              .findFirst()
              .map(
                  copy ->
                      state.handingOverTo(
                          copy.node, Objects.requireNonNull(mesh.copyStatus(copy.node)).process()))
              .orElse(null);
    }
  }

  /** False once it is given up. */
  boolean proceed(ShardState state) {
    if (proposed != null && isUndecided(state)) {
      proposals.offer(proposed);
    } else if (ticks > mesh.timeout() / 2) {
      done.fail("No copy caught up in time");
    }
    return !done.future().isComplete();
  }

  boolean isUndecided(ShardState state) {
    return proposed != null && proposed.version() > state.version();
  }

  /** The office has ended, in this way or another. */
  void ended(@Nullable ShardState state) {
    boolean made = proposed != null && state != null && state.process().equals(proposed.process());
    done.complete(
        null, made ? null : new IllegalStateException("The primary lost its office meanwhile"));
  }

  private Stream<Progress> successors(ShardState state, Collection<Progress> others) {
    return others.stream()
        .filter(copy -> state.inSync().contains(copy.node) && copy.isLinked())
        .filter(copy -> wanted.isEmpty() || wanted.equals(copy.node))
        .filter(
            copy -> {
              CopyStatus status = mesh.copyStatus(copy.node);
              return status != null && status.standing() == Standing.INTACT && !status.leaving();
            });
  }
}
