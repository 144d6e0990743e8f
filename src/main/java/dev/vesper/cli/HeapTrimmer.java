package dev.vesper.cli;

import java.util.function.LongConsumer;

/**
 * Says when the heap should give memory back. An idle G1 does that too, but takes minutes.
 *
 * <p>That is when much of the data on the heap has gone: at once if large values are taking its
 * place off the heap, and otherwise when it has stopped going.
 */
final class HeapTrimmer {
  private static final long WORTH_BYTES = 32 << 20;
  private static final int CALM_TICKS = 20;

  private final LongConsumer trim;
  private long peak;
  private long offHeapAtPeak;
  private long last;
  private int calmTicks;

  /** The action is told how many bytes of data are left on the heap. */
  HeapTrimmer(LongConsumer trim) {
    this.trim = trim;
  }

  /** Takes the bytes of data that are on the heap now, and off it. */
  void tick(long onHeap, long offHeap) {
    if (onHeap >= peak) {
      peak = onHeap;
      offHeapAtPeak = offHeap;
    }
    boolean worthIt = peak - onHeap >= Math.max(WORTH_BYTES, peak / 8);
    calmTicks = worthIt && onHeap >= last ? calmTicks + 1 : 0;
    last = onHeap;
    if (worthIt && (calmTicks == CALM_TICKS || offHeap - offHeapAtPeak >= WORTH_BYTES / 2)) {
      peak = onHeap;
      offHeapAtPeak = offHeap;
      trim.accept(onHeap);
    }
  }
}
