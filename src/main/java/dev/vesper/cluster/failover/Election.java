package dev.vesper.cluster.failover;

import dev.vesper.cluster.link.CopyStatus;
import dev.vesper.cluster.link.CopyStatus.Standing;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.shard.Primaries;
import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends the office of a primary that is gone, and finds its successor.
 *
 * <p>Any intact copy that is in sync has every acknowledged write, so all the waiting here is only
 * for speed: the one that is furthest ahead spares the others a full sync.
 */
final class Election {
  private static final Logger LOG = LoggerFactory.getLogger(Election.class);

  /** How long to wait for a copy that is up to say how far it is. */
  private static final long TICKS_TO_HEAR_ALL = 4;

  /** How long each copy leaves to the one before it. */
  private static final long TICKS_FOR_EACH = 8;

  private final String self;
  private final Mesh mesh;
  private final Primaries primaries;
  private final ShardProposals proposals;
  private long epoch;
  private boolean led;
  private boolean hasSeenPrimary;
  private boolean warned;
  private long ticks;

  Election(String self, Mesh mesh, Primaries primaries, ShardProposals proposals) {
    this.self = self;
    this.mesh = mesh;
    this.primaries = primaries;
    this.proposals = proposals;
  }

  void tick() {
    ticks++;
  }

  /** For a node that does not hold the office, and will not take it up as this state is. */
  void review(ShardState state, CopyStatus own) {
    if (state.epoch() != epoch || state.hasPrimary() != led) {
      epoch = state.epoch();
      led = state.hasPrimary();
      hasSeenPrimary = false;
      warned = false;
      ticks = 0;
    }
    if (!state.inSync().contains(self)) {
      return;
    } else if (state.hasPrimary()) {
      watch(state, own);
    } else if (own.epoch() == state.epoch() && !own.leaving()) {
      stand(state, own);
    }
  }

  /** A primary that was never heard may just be new, or this node may be. */
  private void watch(ShardState state, CopyStatus own) {
    boolean up = primaries.of(state.id()) != null;
    hasSeenPrimary |= up;
    boolean gone = !up && (hasSeenPrimary || ticks > mesh.timeout());
    if (state.primary().equals(self) || (gone && mayStand(own) && !own.leaving())) {
      proposals.offer(state.fenced());
    }
  }

  private void stand(ShardState state, CopyStatus own) {
    Map<String, CopyStatus> heard = new TreeMap<>(Map.of(self, own));
    boolean allHeard = true;
    for (String node : state.inSync()) {
      CopyStatus status = node.equals(self) ? own : mesh.copyStatus(node);
      if (status != null && status.epoch() == state.epoch()) {
        heard.put(node, status);
      } else {
        allHeard &= status == null;
      }
    }
    long rank =
        heard.entrySet().stream()
            .filter(each -> mayStand(each.getValue()) && !each.getValue().leaving())
            .filter(
                each ->
                    each.getValue().offset() > own.offset()
                        || (each.getValue().offset() == own.offset()
                            && each.getKey().compareTo(self) < 0))
            .count();
    if (mayStand(own)
        ? ticks >= (allHeard ? 0 : TICKS_TO_HEAR_ALL) + rank * TICKS_FOR_EACH
        : isLastResort(state, heard)) {
      proposals.offer(state.promoting(self, own.process()));
    }
  }

  private static boolean mayStand(CopyStatus status) {
    return status.standing() == Standing.INTACT;
  }

  /** All that were in sync are here, and none can vouch for its log. So it is with a new shard. */
  private boolean isLastResort(ShardState state, Map<String, CopyStatus> heard) {
    boolean last =
        state.primary().equals(self)
            && heard.size() == state.inSync().size()
            && heard.values().stream().allMatch(status -> status.standing() == Standing.DOUBTFUL);
    if (last && !state.isNew() && !warned) {
      warned = true;
      LOG.warn(
          "No copy of the shard is known to be intact, so its last primary goes on. The last writes before the failure may be lost. With appendfsync always they would not be.");
    }
    return last;
  }
}
