package dev.vesper.engine;

import dev.vesper.command.Loop;
import dev.vesper.engine.memory.MemoryGuard;
import dev.vesper.engine.write.Shard;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * Expires, evicts and compacts between commands, in slices. While there is work it gets a third of
 * the time, so that it keeps up under any load.
 */
public final class Tidying {
  private static final long SHORTEST_SLICE_NANOS = 500_000;
  private static final long LONGEST_SLICE_NANOS = 5_000_000;

  private final Shard shard;
  private final MemoryGuard memory;
  private final Scheduler scheduler;
  private final ServerClock time;
  private final Loop loop;
  private final List<LongConsumer> sliceListeners = new ArrayList<>();
  private boolean underWay;
  private long lastSliceEnd;

  Tidying(Shard shard, MemoryGuard memory, Scheduler scheduler, ServerClock time, Loop loop) {
    this.shard = shard;
    this.memory = memory;
    this.scheduler = scheduler;
    this.time = time;
    this.loop = loop;
  }

  /** The listener hears how many nanoseconds each slice took. */
  public void onSlice(LongConsumer listener) {
    sliceListeners.add(listener);
  }

  public void reportSlice(long nanos) {
    sliceListeners.forEach(listener -> listener.accept(nanos));
  }

  /** Does all that is due at once. While a command holds the server, the next tick will. */
  public void catchUp() {
    if (!scheduler.isHeld()) {
      time.refresh();
      while (shard.keyspace().tidy()) {
        shard.effects().commitOneByOne();
      }
      scheduler.settle();
      scheduler.turn();
    }
  }

  void begin() {
    if (!underWay) {
      lastSliceEnd = time.nanos();
      slice();
    }
  }

  private void slice() {
    underWay = false;
    if (scheduler.isHeld()) {
      return;
    }
    time.refresh();
    long start = time.nanos();
    long share = (start - lastSliceEnd) / 2;
    long end = start + Math.min(LONGEST_SLICE_NANOS, Math.max(SHORTEST_SLICE_NANOS, share));
    do {
      boolean evicting = memory.makeRoom();
      underWay = shard.keyspace().tidy() || evicting;
      shard.effects().commitOneByOne();
    } while (underWay && time.lap() - end < 0);
    lastSliceEnd = time.lap();
    reportSlice(lastSliceEnd - start);
    scheduler.settle();
    if (underWay) {
      loop.after(
          1,
          () -> {
            slice();
            scheduler.turn();
          });
    }
  }
}
