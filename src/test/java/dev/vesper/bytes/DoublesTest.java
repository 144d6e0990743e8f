package dev.vesper.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DoublesTest {
  @ParameterizedTest
  @CsvSource({
    "1.5, 1.5",
    "-0, -0",
    "+Infinity, inf",
    "-INF, -inf",
    "0x1.8p1, 3",
    "0x10, 16",
    ".5, 0.5",
    "5., 5",
    "1e18, 1000000000000000000",
    "1e19, 1e+19",
    "0.000001, 0.000001",
    "1e-7, 1e-7",
    "12345.1234567, 1.23451234567e+4",
    "5e-324, 5e-324",
    "1e23, 99999999999999990000000"
  })
  void printsWhatItReadsAsRedisDoes(String text, String printed) {
    assertThat(Doubles.format(Doubles.parse(Bytes.of(text)))).hasToString(printed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " 1", "1 ", "nan", "1e", "1d", ".", "-", "0x", "1e999", "1e-999"})
  void refusesWhatIsNotADouble(String text) {
    assertThat(Doubles.parse(Bytes.of(text))).isNaN();
  }

  @Test
  void rangesAreReadLeniently() {
    assertThat(Doubles.parseLenient(Bytes.EMPTY)).isZero();
    assertThat(Doubles.parseLenient(Bytes.of(" 2"))).isEqualTo(2);
    assertThat(Doubles.parseLenient(Bytes.of("1e999"))).isInfinite();
    assertThat(Doubles.parseLenient(Bytes.of("2 "))).isNaN();
  }

  @Test
  void everyDoubleSurvivesPrinting() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      double value =
          i % 2 == 0 ? Double.longBitsToDouble(random.nextLong()) : random.nextInt() / 1e3;
      assertThat(Double.valueOf(Doubles.parse(Doubles.format(value))))
          .isEqualTo(Double.valueOf(value));
    }
  }
}
