package dev.vesper.engine.stats;

import java.util.Arrays;

/**
 * Counts durations in buckets, eight to each doubling, so that a percentile is right to an eighth.
 */
public final class LatencyHistogram {
  private static final int STEP_BITS = 3;
  private static final int STEPS = 1 << STEP_BITS;

  /** About 18 minutes. */
  private static final long LONGEST = (1L << 40) - 1;

  private final long[] counts = new long[bucket(LONGEST) + 1];
  private long total;

  void record(long nanos) {
    counts[bucket(Math.min(Math.max(0, nanos), LONGEST))]++;
    total++;
  }

  public long total() {
    return total;
  }

  /** The nanoseconds that this percentage of the durations stayed below. */
  public long percentile(double percent) {
    long wanted = Math.max(1, (long) Math.ceil(total * percent / 100));
    int bucket = 0;
    for (long seen = counts[0]; seen < wanted && bucket < counts.length - 1; ) {
      seen += counts[++bucket];
    }
    int shift = Math.max(0, bucket / STEPS - 1);
    return (bucket - (long) shift * STEPS + 1) << shift;
  }

  /** How many durations were below so many nanoseconds, which is a power of two. */
  public long countBelow(long nanos) {
    return Arrays.stream(counts, 0, nanos > LONGEST ? counts.length : bucket(nanos)).sum();
  }

  private static int bucket(long nanos) {
    int shift = Math.max(0, Long.SIZE - 1 - STEP_BITS - Long.numberOfLeadingZeros(nanos));
    return shift * STEPS + (int) (nanos >> shift);
  }
}
