package dev.vesper.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RadixSortTest {
  @Test
  void ordersAsAStableComparisonSortDoes() {
    Random random = new Random(1);
    for (int round = 0; round < 400; round++) {
      int count = random.nextInt(round % 20 == 0 ? 5000 : 100);
      int distinct = 1 << random.nextInt(12);
      double[] numbers = new double[count];
      List<Bytes> texts = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        int number = random.nextInt(distinct);
        numbers[i] =
            Math.scalb((double) number, number % 7 * 170) * (random.nextBoolean() ? 1 : -1);
        byte[] text = new byte[random.nextInt(1, 24)];
        text[random.nextInt(text.length)] = (byte) random.nextInt(-1, 2);
        texts.add(new Bytes(text, 0, random.nextInt(text.length + 1)));
      }
      boolean descending = random.nextBoolean();
      int wanted = random.nextBoolean() ? count : random.nextInt(count + 1);
      Comparator<Integer> order =
          Comparator.<Integer>comparingDouble(i -> numbers[i] + 0.0).thenComparing(texts::get);
      long[] keys = Arrays.stream(numbers).mapToLong(RadixSort::key).toArray();

      int[] sorted = RadixSort.order(keys, count, texts::get, descending, wanted);

      assertThat(Arrays.stream(sorted).limit(wanted).boxed().toList())
          .isEqualTo(
              IntStream.range(0, count)
                  .boxed()
                  .sorted(descending ? order.reversed() : order)
                  .limit(wanted)
                  .toList());
    }
  }
}
