package dev.vesper.cluster.move;

import dev.vesper.cluster.map.Ownership;
import dev.vesper.engine.Scheduler;
import java.util.BitSet;

/** The slots whose commands a transfer holds back. */
final class Freeze {
  private final Ownership ownership;
  private final Scheduler scheduler;

  Freeze(Ownership ownership, Scheduler scheduler) {
    this.ownership = ownership;
    this.scheduler = scheduler;
  }

  boolean holdsAny() {
    return !ownership.frozen().isEmpty();
  }

  boolean holds(int slot) {
    return ownership.frozen().get(slot);
  }

  void add(int slot) {
    BitSet one = new BitSet();
    one.set(slot);
    add(one);
  }

  void add(BitSet slots) {
    BitSet all = (BitSet) ownership.frozen().clone();
    all.or(slots);
    ownership.freeze(all);
  }

  void release() {
    if (holdsAny()) {
      ownership.freeze(new BitSet());
      scheduler.releaseStalled();
    }
  }
}
