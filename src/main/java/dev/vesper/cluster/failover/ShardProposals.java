package dev.vesper.cluster.failover;

import dev.vesper.cluster.map.Change;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.shard.Proposer;
import org.jspecify.annotations.Nullable;

/** Offers a shard's next version to the Raft group, once a tick for as long as it is wanted. */
final class ShardProposals {
  private final Proposer proposer;
  private @Nullable ShardState offered;

  ShardProposals(Proposer proposer) {
    this.proposer = proposer;
  }

  void offer(ShardState next) {
    if (!next.equals(offered)) {
      offered = next;
      proposer.offer(new Change.SetShard(next));
    }
  }

  boolean hasMajority() {
    return proposer.hasMajority();
  }

  void tick() {
    offered = null;
  }
}
