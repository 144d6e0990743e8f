package dev.vesper.type.zset;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class GeoShapeTest {
  private final Random random = new Random(1);

  @Test
  void boundsHoldEveryPointOfTheShape() {
    int inside = 0;
    for (int round = 0; round < 50_000; round++) {
      double degrees = Math.scalb(1.0, random.nextInt(-16, 9));
      double metres = degrees * 111_000;
      GeoShape shape =
          random.nextBoolean()
              ? GeoShape.circle(random.nextDouble(metres))
              : GeoShape.box(random.nextDouble(2 * metres), random.nextDouble(2 * metres));
      GeoPoint center = new GeoPoint(random.nextDouble(-180, 180), random.nextDouble(-85, 85));
      GeoPoint point =
          new GeoPoint(
              Math.IEEEremainder(center.longitude() + random.nextGaussian(0, degrees), 360),
              center.latitude() + random.nextGaussian(0, degrees / 2));
      if (point.isValid() && !Double.isNaN(shape.distanceInside(center, point))) {
        inside++;
        assertThat(shape.bounds(center).contain(point))
            .as("%s %s %s", shape, center, point)
            .isTrue();
      }
    }
    assertThat(inside).isGreaterThan(5000);
  }

  @Test
  void aHashInterleavesColumnAndRow() {
    for (int round = 0; round < 1000; round++) {
      long hash = random.nextLong();
      GeoCell cell = GeoCell.ofHash(hash);
      int bit = random.nextInt(Integer.SIZE);
      assertThat((cell.column() >> bit & 1) << 1 | (cell.row() >> bit & 1))
          .isEqualTo(hash >> (2 * bit) & 3);
      assertThat(cell.hash()).isEqualTo(hash);
    }
  }
}
