package dev.vesper.type.zset;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A circle or a box to search in. Lengths are in metres, from the centre to the edge. */
public record GeoShape(boolean round, double halfWidth, double halfHeight) {
  /** In degrees, and far more than any rounding error. */
  private static final double MARGIN = 1e-6;

  private static final double HALF_EQUATOR = 20037726.37;

  /** Steps east and north to a cell and its neighbours, in the order of unsorted results. */
  static final int[][] STEPS = {
    {0, 0}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}
  };

  /** How many degrees from a centre the shape reaches at most. Most points fail this cheap test. */
  public record Bounds(GeoPoint center, double rise, double spread) {
    public boolean contain(GeoPoint point) {
      double across = Math.abs(point.longitude() - center.longitude());
      return Math.abs(point.latitude() - center.latitude()) <= rise
          && (across <= spread || 2 * GeoPoint.MAX_LONGITUDE - across <= spread);
    }
  }

  public static GeoShape circle(double radius) {
    return new GeoShape(true, radius, radius);
  }

  public static GeoShape box(double width, double height) {
    return new GeoShape(false, width / 2, height / 2);
  }

  public Bounds bounds(GeoPoint center) {
    double rise = Math.toDegrees(halfHeight / GeoPoint.EARTH_RADIUS) + MARGIN;
    // By the haversine formula, with both latitudes as near to a pole as they can be.
    double narrowest = Math.cos(Math.toRadians(Math.min(90, Math.abs(center.latitude()) + rise)));
    double sine = Math.sin(Math.min(1, halfWidth / (2 * GeoPoint.EARTH_RADIUS))) / narrowest;
    double spread =
        sine < 0.5 ? Math.toDegrees(2 * Math.asin(sine)) + MARGIN : GeoPoint.MAX_LONGITUDE;
    return new Bounds(center, rise, spread);
  }

  /** The point's distance from the centre, or NaN if it lies outside. */
  public double distanceInside(GeoPoint center, GeoPoint point) {
    if (round) {
      double distance = center.distanceTo(point);
      return distance <= halfWidth ? distance : Double.NaN;
    }
    GeoPoint corner = new GeoPoint(center.longitude(), point.latitude());
    return corner.distanceTo(center) <= halfHeight && point.distanceTo(corner) <= halfWidth
        ? center.distanceTo(point)
        : Double.NaN;
  }

  /** Up to nine cells that together cover the shape. */
  public Set<GeoCell> cover(GeoPoint center) {
    double rise = halfHeight / GeoPoint.EARTH_RADIUS / GeoPoint.RADIANS_PER_DEGREE;
    double south = center.latitude() - rise;
    double north = center.latitude() + rise;
    double poleward = (center.latitude() < 0 ? south : north) * GeoPoint.RADIANS_PER_DEGREE;
    double spread =
        halfWidth / GeoPoint.EARTH_RADIUS / Math.cos(poleward) / GeoPoint.RADIANS_PER_DEGREE;
    double west = center.longitude() - spread;
    double east = center.longitude() + spread;

    GeoCell middle = GeoCell.around(center, level(center.latitude()), GeoPoint.MAX_LATITUDE);
    boolean tooFine =
        middle.moved(0, 1).north() < north
            || middle.moved(0, -1).south() > south
            || middle.moved(1, 0).east() < east
            || middle.moved(-1, 0).west() > west;
    if (tooFine && middle.level() > 1) {
      middle = GeoCell.around(center, middle.level() - 1, GeoPoint.MAX_LATITUDE);
    }
    Set<GeoCell> cells = new LinkedHashSet<>(List.of(middle));
    for (int[] step : STEPS) {
      boolean needless =
          (step[0] < 0 && middle.west() < west)
              || (step[0] > 0 && middle.east() > east)
              || (step[1] < 0 && middle.south() < south)
              || (step[1] > 0 && middle.north() > north);
      if (!needless || middle.level() == 1) {
        cells.add(middle.moved(step[0], step[1]));
      }
    }
    return cells;
  }

  /** The grid whose cells are a little larger than the shape. They narrow towards the poles. */
  private int level(double latitude) {
    double reach = round ? halfWidth : Math.hypot(halfWidth, halfHeight);
    if (reach == 0) {
      return GeoCell.FINEST;
    }
    int level = Math.abs(latitude) > 80 ? -3 : Math.abs(latitude) > 66 ? -2 : -1;
    for (; reach < HALF_EQUATOR; reach *= 2) {
      level++;
    }
    return Math.max(1, Math.min(level, GeoCell.FINEST));
  }
}
