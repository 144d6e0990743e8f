package dev.vesper.type.string;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.MalformedValueException;
import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HyperLogLogTest {
  @Test
  void denseRegistersKeepTheGreatestRankOfEach() throws MalformedValueException {
    Random random = new Random(1);
    HyperLogLog sketch = new HyperLogLog();
    byte[] expected = new byte[HyperLogLog.REGISTERS];
    for (int round = 0; round < 4; round++) {
      Registers ranks = new Registers();
      for (int i = 0; i < expected.length; i++) {
        int rank = random.nextInt(16 * (round + 1));
        ranks.raise(i, rank);
        expected[i] = (byte) Math.max(expected[i], rank);
      }
      sketch.mergeInto(ranks);
      assertThat(ranks.toArray()).isEqualTo(expected);
      sketch.raiseTo(ranks, 3000);
      assertThat(sketch.registers().toArray()).isEqualTo(expected);
    }
    Bytes stored = sketch.string().bytes();
    BitSet bits = BitSet.valueOf(stored.slice(HyperLogLog.HEADER, stored.length()).toArray());
    for (int i = 0; i < expected.length; i++) {
      assertThat(bits.get(6 * i, 6 * i + 6)).isEqualTo(BitSet.valueOf(new byte[] {expected[i]}));
    }
  }

  @Test
  void weighingPairsEstimatesAsCountingEachRankDoes() {
    Random random = new Random(2);
    Registers registers = new Registers();
    for (int round = 0; round < 36 * 8; round++) {
      assertThat(registers.estimate()).isEqualTo(registers.estimateByRank());
      for (int i = 0; i < 4 * round; i++) {
        registers.raise(random.nextInt(HyperLogLog.REGISTERS), 1 + random.nextInt(1 + round / 8));
      }
    }
  }
}
