package dev.vesper.cli;

/**
 * Gives memory back once most of the data is gone. An idle G1 does that too, but takes minutes.
 *
 * <p>A full collection stops the server for as long as it takes to move what is live, so this asks
 * for one only when that is little. It is for a JVM that runs nothing else.
 */
final class HeapTrimmer {
  private static final long LITTLE_BYTES = 128 << 20;
  private static final int CALM_TICKS = 20;

  private final Runnable collect;
  private long peak;
  private long last;
  private int calmTicks;

  HeapTrimmer(Runnable collect) {
    this.collect = collect;
  }

  /** Takes the bytes that the keyspace holds now, and waits until they have stopped falling. */
  void tick(long held) {
    peak = Math.max(peak, held);
    boolean worthIt = held <= LITTLE_BYTES && peak - held >= LITTLE_BYTES;
    calmTicks = worthIt && held >= last ? calmTicks + 1 : 0;
    last = held;
    if (calmTicks == CALM_TICKS) {
      peak = held;
      collect.run();
    }
  }
}
