package dev.vesper.cluster.failover;

import dev.vesper.cluster.link.CopyStatus;
import dev.vesper.cluster.link.Node;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.shard.Primaries;
import dev.vesper.config.settings.ReplicationSettings.Address;
import dev.vesper.persistence.aof.AppendOnlyFile;
import dev.vesper.replication.ShardReplication;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** This node as a replica: keeps a link to its shard's primary, and tells it what the log has. */
final class Following {
  private static final long MOST_TICKS_BETWEEN_TRIES = 20;

  private final Primaries primaries;
  private final ShardReplication replication;
  private final AppendOnlyFile aof;
  private final IntactMark mark;
  private final Supplier<NodeInfo> self;
  private @Nullable PrimaryLink link;

  /** An earlier run may have answered until just now. */
  private long answeredAt = System.nanoTime();

  private long reported;
  private long failures;
  private long ticksToWait;

  Following(
      Primaries primaries,
      ShardReplication replication,
      AppendOnlyFile aof,
      IntactMark mark,
      Supplier<NodeInfo> self) {
    this.primaries = primaries;
    this.replication = replication;
    this.aof = aof;
    this.mark = mark;
    this.self = self;
    replication.onApplied(this::report);
    replication.onDiverged(mark::remove);
  }

  /** The {@link System#nanoTime} until which a primary may count on this copy's answers. */
  long promisedUntil() {
    return answeredAt + Quorum.PROMISE_NANOS;
  }

  /** Must come as soon as the metadata has changed, so that no earlier epoch is answered again. */
  void leaveAllBut(@Nullable ShardState state) {
    if (link != null && (state == null || state.epoch() != link.epoch() || aof.trouble() != null)) {
      link = null;
      failures = 0;
      ticksToWait = 0;
      replication.standBy();
    }
  }

  /** For a state that is on the disk. */
  void follow(ShardState state) {
    Node primary = primaries.of(state.id());
    NodeInfo info = primary == null ? null : primary.nodeInfo();
    CopyStatus status = info == null ? null : info.copy();
    boolean ready = status != null && status.leads() && status.epoch() == state.epoch();
    if (primary != null
        && info != null
        && ready
        && ticksToWait <= 0
        && aof.trouble() == null
        && replication.mayFollow()) {
      // Each try may cost the primary a snapshot.
      ticksToWait = Math.min(MOST_TICKS_BETWEEN_TRIES, ++failures);
      reported = Progress.NONE;
      link =
          new PrimaryLink(
              primary.uplink(), self.get(), state.epoch(), () -> answeredAt = System.nanoTime());
      replication.follow(new Address(info.host(), info.port()), link);
    }
    report();
  }

  void tick() {
    if (replication.mayFollow() || replication.isFollowing()) {
      ticksToWait--;
    }
  }

  private void report() {
    PrimaryLink current = link;
    long offset = replication.offset();
    if (current == null || !replication.isFollowing() || offset <= reported || !aof.isSound()) {
      return;
    } else if (!mark.isWritten()) {
      mark.write(this::report);
      return;
    }
    failures = 0;
    reported = offset;
    aof.whenWritten(
        error -> {
          if (error == null && aof.isSound() && mark.isWritten()) {
            current.logged(offset);
          } else {
            reported = Progress.NONE;
          }
        });
  }
}
