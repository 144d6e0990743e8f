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
      byte[] ranks = new byte[HyperLogLog.REGISTERS];
      for (int i = 0; i < ranks.length; i++) {
        ranks[i] = (byte) random.nextInt(16 * (round + 1));
        expected[i] = (byte) Math.max(expected[i], ranks[i]);
      }
      sketch.raiseAll(ranks, 3000);
      assertThat(sketch.registers()).isEqualTo(expected);
      sketch.mergeInto(ranks);
      assertThat(ranks).isEqualTo(expected);
    }
    Bytes stored = sketch.string().bytes();
    BitSet bits = BitSet.valueOf(stored.slice(HyperLogLog.HEADER, stored.length()).toArray());
    for (int i = 0; i < expected.length; i++) {
      assertThat(bits.get(6 * i, 6 * i + 6)).isEqualTo(BitSet.valueOf(new byte[] {expected[i]}));
    }
  }
}
