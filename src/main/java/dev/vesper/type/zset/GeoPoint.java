package dev.vesper.type.zset;

/** A place, in degrees. */
public record GeoPoint(double longitude, double latitude) {
  static final double MAX_LONGITUDE = 180;

  /** Where the Mercator projection is cut off. */
  static final double MAX_LATITUDE = 85.05112878;

  static final double EARTH_RADIUS = 6372797.560856;
  static final double RADIANS_PER_DEGREE = Math.PI / 180;
  private static final String BASE32 = "0123456789bcdefghjkmnpqrstuvwxyz";

  /** The middle of the finest cell that a score names. */
  public static GeoPoint ofScore(double score) {
    return GeoCell.ofHash((long) score).center();
  }

  public boolean isValid() {
    return Math.abs(longitude) <= MAX_LONGITUDE && Math.abs(latitude) <= MAX_LATITUDE;
  }

  public double score() {
    return (double) GeoCell.around(this, GeoCell.FINEST, MAX_LATITUDE).hash();
  }

  /** The standard geohash, which spans all latitudes. Its last character has no bits left. */
  public String geohash() {
    long hash = GeoCell.around(this, GeoCell.FINEST, 90).hash();
    StringBuilder text = new StringBuilder();
    for (int shift = 2 * GeoCell.FINEST - 5; shift >= 0; shift -= 5) {
      text.append(BASE32.charAt((int) (hash >> shift & 0x1f)));
    }
    return text.append('0').toString();
  }

  /** In metres, by the haversine formula. */
  public double distanceTo(GeoPoint other) {
    double from = latitude * RADIANS_PER_DEGREE;
    double to = other.latitude * RADIANS_PER_DEGREE;
    double across =
        Math.sin((other.longitude * RADIANS_PER_DEGREE - longitude * RADIANS_PER_DEGREE) / 2);
    if (across == 0) {
      return EARTH_RADIUS * Math.abs(to - from);
    }
    double along = Math.sin((to - from) / 2);
    double haversine = along * along + Math.cos(from) * Math.cos(to) * across * across;
    return 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(haversine)));
  }
}
