package dev.vesper.type.zset;

import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A polygon whose edges are straight in longitude and latitude, as Valkey takes it. */
public record GeoPolygon(List<GeoPoint> vertices) {
  /** The mean of the vertices on the sphere, from which distances are measured. */
  public GeoPoint center() {
    double x = 0;
    double y = 0;
    double z = 0;
    for (GeoPoint vertex : vertices) {
      double longitude = vertex.longitude() * GeoPoint.RADIANS_PER_DEGREE;
      double latitude = vertex.latitude() * GeoPoint.RADIANS_PER_DEGREE;
      x += Math.cos(latitude) * Math.cos(longitude);
      y += Math.cos(latitude) * Math.sin(longitude);
      z += Math.sin(latitude);
    }
    return new GeoPoint(
        Math.toDegrees(Math.atan2(y, x)),
        Math.max(
            -GeoPoint.MAX_LATITUDE,
            Math.min(GeoPoint.MAX_LATITUDE, Math.toDegrees(Math.atan2(z, Math.hypot(x, y))))));
  }

  /** Up to nine cells that together cover the polygon's bounds. */
  public Set<GeoCell> cover() {
    DoubleSummaryStatistics across =
        vertices.stream().mapToDouble(GeoPoint::longitude).summaryStatistics();
    DoubleSummaryStatistics up =
        vertices.stream().mapToDouble(GeoPoint::latitude).summaryStatistics();
    GeoPoint middle =
        new GeoPoint((across.getMin() + across.getMax()) / 2, (up.getMin() + up.getMax()) / 2);
    // With cells as large as half the bounds, the middle one and its neighbours reach all corners.
    double share =
        Math.max(
                (across.getMax() - across.getMin()) / GeoPoint.MAX_LONGITUDE,
                (up.getMax() - up.getMin()) / GeoPoint.MAX_LATITUDE)
            / 4;
    int level = Math.max(1, Math.min(GeoCell.FINEST, -Math.getExponent(share) - 1));
    GeoCell cell = GeoCell.around(middle, level, GeoPoint.MAX_LATITUDE);
    Set<GeoCell> cells = new LinkedHashSet<>();
    for (int[] step : GeoShape.STEPS) {
      cells.add(cell.moved(step[0], step[1]));
    }
    return cells;
  }

  /** By the number of edges that a ray to the east crosses. */
  public boolean contains(GeoPoint point) {
    boolean inside = false;
    GeoPoint from = vertices.get(vertices.size() - 1);
    for (GeoPoint to : vertices) {
      if (to.latitude() > point.latitude() != from.latitude() > point.latitude()) {
        inside ^=
            point.longitude()
                < (from.longitude() - to.longitude())
                        * (point.latitude() - to.latitude())
                        / (from.latitude() - to.latitude())
                    + to.longitude();
      }
      from = to;
    }
    return inside;
  }
}
