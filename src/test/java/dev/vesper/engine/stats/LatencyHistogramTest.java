package dev.vesper.engine.stats;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LatencyHistogramTest {
  @Test
  void percentilesAreRightToAnEighth() {
    LatencyHistogram histogram = new LatencyHistogram();
    IntStream.rangeClosed(1, 100_000).forEach(histogram::record);
    assertThat(histogram.percentile(50)).isBetween(50_000L, 56_250L);
    assertThat(histogram.percentile(99.9)).isBetween(99_900L, 112_400L);
    assertThat(histogram.countBelow(1024)).isEqualTo(1023);
    histogram.record(Long.MAX_VALUE);
    assertThat(histogram.countBelow(1L << 40)).isEqualTo(histogram.total());
  }
}
