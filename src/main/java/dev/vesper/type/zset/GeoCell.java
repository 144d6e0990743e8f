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
    long column = 0;
    long row = 0;
    for (int bit = 0; bit < Integer.SIZE; bit++) {
      row |= (hash >>> (2 * bit) & 1) << bit;
      column |= (hash >>> (2 * bit + 1) & 1) << bit;
    }
    return new GeoCell(column, row, FINEST);
  }

  long hash() {
    long hash = 0;
    for (int bit = 0; bit < Integer.SIZE; bit++) {
      hash |= (row >>> bit & 1) << (2 * bit) | (column >>> bit & 1) << (2 * bit + 1);
    }
    return hash;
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
