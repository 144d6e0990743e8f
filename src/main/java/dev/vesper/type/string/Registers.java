package dev.vesper.type.string;

import dev.vesper.bytes.LittleEndian;

/**
 * The registers of a {@link HyperLogLog}, unpacked to a byte each and worked on eight to a word.
 * The loops over all words are plain enough for the JIT to vectorise.
 */
public final class Registers {
  private static final int WORDS = HyperLogLog.REGISTERS / Long.BYTES;
  private static final int PACKED_WORD_BYTES = 6;
  private static final int HIGHEST_RANK = 51;
  private static final long TOP_BITS = 0x8080808080808080L;

  /** The ranks below this are weighed in fixed point, and the zeros are counted above them. */
  private static final int WEIGHED_RANKS = 32;

  private static final int ZEROS_AT = 48;

  /** For each pair of such ranks, the sum of their weights. */
  private static final long[] PAIR_WEIGHTS = new long[WEIGHED_RANKS * WEIGHED_RANKS];

  static {
    for (int pair = 0; pair < PAIR_WEIGHTS.length; pair++) {
      PAIR_WEIGHTS[pair] = weight(pair / WEIGHED_RANKS) + weight(pair % WEIGHED_RANKS);
    }
  }

  private final long[] words = new long[WORDS];
  private boolean untouched = true;

  private static long weight(int rank) {
    return 1L << (rank == 0 ? ZEROS_AT : WEIGHED_RANKS - rank);
  }

  public int get(int index) {
    return (int) (words[index >> 3] >>> (index << 3)) & 0xff;
  }

  void raise(int index, int rank) {
    words[index >> 3] += (long) Math.max(0, rank - get(index)) << (index << 3);
    untouched = false;
  }

  /** Raises each to at least its like among the dense ones there, which a header comes before. */
  void raiseAll(byte[] array, int offset) {
    long[] others = untouched ? words : new long[WORDS];
    for (int i = 0; i < WORDS; i++) {
      // A word ends with its six bytes, so that the last is not read past the string's end.
      others[i] = LittleEndian.getLong(array, offset - 2 + i * PACKED_WORD_BYTES);
    }
    spread(others);
    if (!untouched) {
      raiseAll(words, others);
    }
    untouched = false;
  }

  private static void spread(long[] packed) {
    for (int i = 0; i < packed.length; i++) {
      long bits = (packed[i] >>> 16 & 0xffffffL) | (packed[i] >>> 8 & 0x00ffffff00000000L);
      bits = (bits & 0x00000fff00000fffL) | (bits << 4 & 0x0fff00000fff0000L);
      packed[i] = (bits & 0x003f003f003f003fL) | (bits << 2 & 0x3f003f003f003f00L);
    }
  }

  private static void raiseAll(long[] own, long[] others) {
    for (int i = 0; i < own.length; i++) {
      long notLess = ((others[i] | TOP_BITS) - own[i]) & TOP_BITS;
      own[i] ^= (own[i] ^ others[i]) & (notLess - (notLess >>> 7));
    }
  }

  /** Writes them in the dense form. */
  void pack(byte[] array, int offset) {
    for (int i = 0; i < WORDS; i++) {
      long bits = (words[i] & 0x003f003f003f003fL) | (words[i] & 0x3f003f003f003f00L) >>> 2;
      bits = (bits & 0x00000fff00000fffL) | (bits & 0x0fff00000fff0000L) >>> 4;
      int at = offset + i * PACKED_WORD_BYTES;
      LittleEndian.putInt(array, at, (int) (bits | bits >>> 32 << 24));
      LittleEndian.putShort(array, at + Integer.BYTES, (short) (bits >>> 40));
    }
  }

  public byte[] toArray() {
    byte[] ranks = new byte[HyperLogLog.REGISTERS];
    for (int i = 0; i < WORDS; i++) {
      LittleEndian.putLong(ranks, i * Long.BYTES, words[i]);
    }
    return ranks;
  }

  /** The improved estimator of Ertl, "New cardinality estimation algorithms for HyperLogLog". */
  public long estimate() {
    long all = 0;
    long sum = 0;
    for (long word : words) {
      all |= word;
      long pairs = (word & 0x001f001f001f001fL) | (word >>> 3 & 0x03e003e003e003e0L);
      sum +=
          PAIR_WEIGHTS[(int) pairs & 0x3ff]
              + PAIR_WEIGHTS[(int) (pairs >>> 16) & 0x3ff]
              + PAIR_WEIGHTS[(int) (pairs >>> 32) & 0x3ff]
              + PAIR_WEIGHTS[(int) (pairs >>> 48) & 0x3ff];
    }
    // Without higher ranks the paper's recurrence never rounds, so this sum is its result.
    return (all & (TOP_BITS >>> 2)) == 0
        ? estimate(
            Math.scalb((double) (sum & ((1L << ZEROS_AT) - 1)), -WEIGHED_RANKS),
            (int) (sum >>> ZEROS_AT))
        : estimateByRank();
  }

  long estimateByRank() {
    int[] histogram = new int[Long.SIZE];
    for (int index = 0; index < HyperLogLog.REGISTERS; index++) {
      histogram[get(index)]++;
    }
    double m = HyperLogLog.REGISTERS;
    double z = m * tau((m - histogram[HIGHEST_RANK]) / m);
    for (int rank = HIGHEST_RANK - 1; rank >= 1; rank--) {
      z = (z + histogram[rank]) / 2;
    }
    return estimate(z, histogram[0]);
  }

  private static long estimate(double z, int zeros) {
    double m = HyperLogLog.REGISTERS;
    return Math.round(0.5 / Math.log(2) * m * m / (z + m * sigma(zeros / m)));
  }

  private static double sigma(double x) {
    if (x == 1) {
      return Double.POSITIVE_INFINITY;
    }
    double sum = x;
    for (double weight = 1, before = -1; sum != before; weight *= 2) {
      before = sum;
      x *= x;
      sum += x * weight;
    }
    return sum;
  }

  private static double tau(double x) {
    if (x == 0 || x == 1) {
      return 0;
    }
    double sum = 1 - x;
    for (double weight = 0.5, before = -1; sum != before; weight /= 2) {
      before = sum;
      x = Math.sqrt(x);
      sum -= (1 - x) * (1 - x) * weight;
    }
    return sum / 3;
  }
}
