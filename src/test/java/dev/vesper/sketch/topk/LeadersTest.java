package dev.vesper.sketch.topk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import org.junit.jupiter.api.Test;

class LeadersTest {
  @Test
  void snapshotNeedsRoomForAnItemOnlyOnceItIsPushedOut() {
    Leaders leaders = Leaders.empty(1);
    leaders.offer(Bytes.wrap(new byte[100_000]), 1, 1);
    assertThat(leaders.unshared() + leaders.displaced()).isLessThan(1000);
    leaders.offer(Bytes.of("small"), 2, 2);
    assertThat(leaders.displaced()).isGreaterThan(100_000);
  }
}
