package dev.vesper.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeapTrimmerTest {
  @ParameterizedTest
  @CsvSource({"600, 60, 1", "600, 300, 0", "100, 0, 0"})
  void collectsOnceWhenMuchIsGoneAndLittleIsLeft(long peak, long left, int expected) {
    AtomicInteger collections = new AtomicInteger();
    HeapTrimmer trimmer = new HeapTrimmer(collections::incrementAndGet);
    for (long megabytes = peak; megabytes > left; megabytes--) {
      trimmer.tick(megabytes << 20);
    }
    assertThat(collections).hasValue(0);
    for (int tick = 0; tick < 100; tick++) {
      trimmer.tick(left << 20);
    }
    assertThat(collections).hasValue(expected);
  }
}
