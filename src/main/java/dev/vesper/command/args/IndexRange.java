package dev.vesper.command.args;

/**
 * The positions from one up to, but not including, another. Commands give a first and a last
 * position, and negative ones count from the end.
 */
public record IndexRange(long from, long to) {
  private static final IndexRange EMPTY = new IndexRange(0, 0);

  /** As lists and sorted sets take it. */
  public static IndexRange of(long first, long last, long length) {
    long from = first < 0 ? Math.max(0, first + length) : first;
    long to = last < 0 ? last + length + 1 : Math.min(last, length - 1) + 1;
    return from < to ? new IndexRange(from, to) : EMPTY;
  }

  /** As strings take it: a last position before the start means the first element. */
  public static IndexRange inString(long first, long last, long length) {
    return first < 0 && last < first ? EMPTY : of(first, last < -length ? 0 : last, length);
  }

  public long size() {
    return to - from;
  }
}
