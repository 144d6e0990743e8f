package dev.vesper.memory;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SpareArraysTest {
  private final SpareArrays spares = new SpareArrays(20_000);

  @Test
  void arrayIsHandedOutOnceAndOnlyForItsOwnLength() {
    byte[] kept = new byte[8000];
    spares.give(kept);
    assertThat(spares.take(5000)).hasSize(5000);
    assertThat(spares.take(8000)).isSameAs(kept);
    assertThat(spares.take(8000)).hasSize(8000).isNotSameAs(kept);
  }

  @Test
  void lengthsThatNobodyAsksForMakeWay() {
    byte[] stale = new byte[9000];
    byte[] fresh = new byte[8000];
    spares.give(stale);
    spares.give(new byte[9000]);
    spares.give(fresh);
    assertThat(spares.take(8000)).isSameAs(fresh);
    assertThat(spares.take(9000)).isNotSameAs(stale);
  }
}
