package dev.vesper.type.zset;

/**
 * A cell of a grid with 2^level columns and rows. Its hash interleaves the bits of its column and
 * row, so the finest cells inside it have consecutive hashes: a range of scores.
 */
public record GeoCell(long column, long row, int level) {
  static final int FINEST = 26;

  static GeoCell around(GeoPoint point, int level, double maxLatitude) {
    return new GeoCell(
        index(point.longitude(), GeoPoint.MAX_LONGITUDE, level),
        index(point.latitude(), maxLatitude, level),
        level);
  }

  private static long index(double degrees, double max, int level) {
    return (long) ((degrees + max) / (2 * max) * (1 << level));
  }

  static GeoCell ofHash(long hash) {
    return new GeoCell(gather(hash >>> 1), gather(hash), FINEST);
  }

  long hash() {
    return spread(row) | spread(column) << 1;
  }

  /** Moves the lower 32 bits to the even places, halving the runs at each step. */
  private static long spread(long number) {
    long bits = number & 0xffffffffL;
    bits = (bits | bits << 16) & 0x0000ffff0000ffffL;
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ffL;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0fL;
    bits = (bits | bits << 2) & 0x3333333333333333L;
    return (bits | bits << 1) & 0x5555555555555555L;
  }

  /** The inverse of {@link #spread}. */
  private static long gather(long hash) {
    long bits = hash & 0x5555555555555555L;
    bits = (bits | bits >>> 1) & 0x3333333333333333L;
    bits = (bits | bits >>> 2) & 0x0f0f0f0f0f0f0f0fL;
    bits = (bits | bits >>> 4) & 0x00ff00ff00ff00ffL;
    bits = (bits | bits >>> 8) & 0x0000ffff0000ffffL;
    return (bits | bits >>> 16) & 0xffffffffL;
  }

  /** The ranks of the members that lie in this cell. */
  public Ranks ranksIn(SortedSetValue set) {
    int shift = 2 * (FINEST - level);
    return set.ranks(
        new ScoreBound((double) (hash() << shift), false),
        new ScoreBound((double) ((hash() + 1) << shift), true));
  }

  /** The grid wraps round at its edges. */
  GeoCell moved(int east, int north) {
    long mask = (1L << level) - 1;
    return new GeoCell((column + east) & mask, (row + north) & mask, level);
  }

  double west() {
    return edge(column, GeoPoint.MAX_LONGITUDE);
  }

  double east() {
    return edge(column + 1, GeoPoint.MAX_LONGITUDE);
  }

  double south() {
    return edge(row, GeoPoint.MAX_LATITUDE);
  }

  double north() {
    return edge(row + 1, GeoPoint.MAX_LATITUDE);
  }

  private double edge(long index, double max) {
    return -max + (double) index / (1 << level) * (2 * max);
  }

  GeoPoint center() {
    return new GeoPoint(
        Math.min((west() + east()) / 2, GeoPoint.MAX_LONGITUDE),
        Math.min((south() + north()) / 2, GeoPoint.MAX_LATITUDE));
  }
}
