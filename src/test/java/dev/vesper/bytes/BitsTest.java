package dev.vesper.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BitsTest {
  private final Random random = new Random(1);

  /** Long runs of zeros or ones with a little noise, somewhere inside a larger array. */
  private Bytes sample(int longest) {
    int length = random.nextInt(1, longest);
    byte[] array = new byte[length + 9];
    Arrays.fill(array, (byte) -random.nextInt(2));
    for (int i = random.nextBoolean() ? length : random.nextInt(3); i > 0; i--) {
      array[random.nextInt(array.length)] = (byte) random.nextInt();
    }
    return new Bytes(array, 9 * random.nextInt(2), length);
  }

  private static int bit(Bytes bytes, long at) {
    return at / 8 < bytes.length() ? bytes.at((int) (at / 8)) >> (7 - at % 8) & 1 : 0;
  }

  @Test
  void blobsAreCombinedWithoutStayingOnTheHeap() {
    List<Bytes> blobs =
        Stream.of("\1\1\1", "\2\2", "\4")
            .<Bytes>map(text -> Blob.owning(Unpooled.wrappedBuffer(Bytes.of(text).array())))
            .toList();
    Bytes result = Bytes.wrap(new byte[3]);
    Bits.combine(Bits.Operation.OR, blobs, result);
    assertThat(result.toArray()).containsExactly(7, 3, 1);
    assertThat(blobs).allMatch(Bytes::isOffHeap);
    blobs.forEach(Bytes::release);
  }

  @Test
  void countsAndFindsAsALoopOverTheBitsDoes() {
    for (int round = 0; round < 2000; round++) {
      Bytes bytes = sample(round % 50 == 0 ? 60_000 : 60);
      long from = random.nextLong(8L * bytes.length());
      long to = random.nextLong(from, 8L * bytes.length() + 1);
      int wanted = random.nextInt(2);
      assertThat(Bits.count(bytes, from, to))
          .isEqualTo(LongStream.range(from, to).map(at -> bit(bytes, at)).sum());
      assertThat(Bits.find(bytes, wanted, from, to))
          .isEqualTo(
              LongStream.range(from, to)
                  .filter(at -> bit(bytes, at) == wanted)
                  .findFirst()
                  .orElse(-1));
    }
  }

  @Test
  void aFieldIsReadBackAndLeavesItsNeighboursAlone() {
    for (int round = 0; round < 2000; round++) {
      Bytes bytes = sample(20).concat(Bytes.wrap(new byte[8]));
      Bytes before = bytes.copy();
      int width = random.nextInt(1, 65);
      int from = random.nextInt(8 * bytes.length() - width + 1);
      long value = random.nextLong();
      Bits.set(bytes, from, width, value);
      assertThat(Bits.get(bytes, from, width)).isEqualTo(value << -width >>> -width);
      assertThat(LongStream.range(0, 8L * bytes.length()))
          .allMatch(
              at ->
                  bit(bytes, at)
                      == (at < from || at >= from + width
                          ? bit(before, at)
                          : value >>> (from + width - 1 - at) & 1));
    }
  }

  @ParameterizedTest
  @EnumSource(Bits.Operation.class)
  void combinesByteByByteEvenIntoASource(Bits.Operation operation) {
    for (int round = 0; round < 40; round++) {
      Bytes a = sample(40_000);
      Bytes b = sample(40_000);
      Bytes longer = operation == Bits.Operation.NOT || a.length() > b.length() ? a : b;
      byte[] expected = Arrays.copyOf(a.toArray(), longer.length());
      for (int i = 0; i < expected.length; i++) {
        int other = i < b.length() ? b.at(i) : 0;
        expected[i] =
            (byte)
                switch (operation) {
                  case AND -> expected[i] & other;
                  case OR -> expected[i] | other;
                  case XOR -> expected[i] ^ other;
                  case NOT -> ~expected[i];
                };
      }
      Bits.combine(operation, operation == Bits.Operation.NOT ? List.of(a) : List.of(a, b), longer);
      assertThat(longer.toArray()).isEqualTo(expected);
    }
  }
}
