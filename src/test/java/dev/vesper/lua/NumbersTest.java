package dev.vesper.lua;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class NumbersTest {
  private final Random random = new Random(1);

  @Test
  void quickDigitsAreTheExactOnes() {
    for (int i = 0; i < 50_000; i++) {
      double round = random.nextInt(2001) / (i % 2 == 0 ? 1000.0 : 8.0);
      double near = i % 3 == 0 ? round : i % 3 == 1 ? Math.nextUp(round) : random.nextDouble();
      double value = near * Math.pow(10, random.nextInt(-6, 17));
      char style = random.nextBoolean() ? 'f' : 'g';
      int precision = random.nextInt(21);
      assertThat(Numbers.magnitude(value, style, precision, false))
          .isEqualTo(Numbers.exactly(value, style, precision, false));
    }
  }

  @Test
  void plainNumbersAreReadAsJavaReadsThem() {
    for (int i = 0; i < 20_000; i++) {
      String text =
          (random.nextBoolean() ? "-" : "")
              + (random.nextLong() >>> random.nextInt(10, 64))
              + (random.nextBoolean() ? "" : "." + (random.nextLong() >>> random.nextInt(10, 64)));
      assertThat(Numbers.parse(text)).as(text).isEqualTo(Double.valueOf(text));
    }
    assertThat(new String[] {"", "-", ".", "-.", "1.2.3", "1..", "1-"})
        .allMatch(text -> Numbers.parse(text) == null);
  }
}
