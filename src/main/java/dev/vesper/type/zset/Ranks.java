package dev.vesper.type.zset;

/** The ranks of a sorted set from {@code from} up to, but not including, {@code to}. */
public record Ranks(int from, int to) {
  public static final Ranks NONE = new Ranks(0, 0);

  /** Bounds that cross make an empty range. */
  public Ranks {
    to = Math.max(from, to);
  }

  public int size() {
    return to - from;
  }

  /**
   * What {@code LIMIT offset count} leaves, counting from the top if {@code reverse}. A negative
   * offset leaves nothing, and a negative count is no limit.
   */
  public Ranks limit(long offset, long count, boolean reverse) {
    if (offset < 0 || offset >= size()) {
      return NONE;
    }
    int skipped = (int) offset;
    int taken = (int) Math.min(count < 0 ? Long.MAX_VALUE : count, size() - skipped);
    int first = reverse ? to - skipped - taken : from + skipped;
    return new Ranks(first, first + taken);
  }
}
