package dev.vesper.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeapTrimmerTest {
  private final List<Long> trims = new ArrayList<>();
  private final HeapTrimmer trimmer = new HeapTrimmer(left -> trims.add(left >> 20));

  @ParameterizedTest
  @CsvSource({"600, 60, 1", "600, 300, 1", "600, 550, 0", "30, 0, 0"})
  void trimsOnceWhenMuchIsGoneAndNoMoreIsGoing(long peak, long left, int expected) {
    for (long megabytes = peak; megabytes > left; megabytes--) {
      trimmer.tick(megabytes << 20, 0);
    }
    assertThat(trims).isEmpty();
    for (int tick = 0; tick < 100; tick++) {
      trimmer.tick(left << 20, 0);
    }
    assertThat(trims).isEqualTo(Collections.nCopies(expected, left));
  }

  @Test
  void trimsStepByStepWhileLargeValuesTakeThePlace() {
    for (long moved = 0; moved <= 100; moved++) {
      trimmer.tick((256 - moved) << 20, moved << 20);
    }
    assertThat(trims).containsExactly(224L, 192L, 160L);
  }
}
