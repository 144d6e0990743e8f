package dev.vesper.bytes;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LongDoubleTest {
  @ParameterizedTest
  @CsvSource({
    "0.1, 0.2, 0.3",
    "10.5, 0.1, 10.6",
    "5.0e3, 2.0e2, 5200",
    "1, -1, 0",
    "-1e-30, 0, 0",
    "0x10, 0.5, 16.5",
    "18446744073709551616, 1, 18446744073709551616"
  })
  void addsWithSixtyFourBits(String a, String b, String sum) {
    assertThat(parse(a).plus(parse(b)).format()).hasToString(sum);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " 1", "1 ", "nan", "1e5000", "1e-5000", "1e99999999999999999999"})
  void refusesWhatIsNotInRange(String text) {
    assertThat(LongDouble.parse(Bytes.of(text))).isNull();
  }

  @Test
  void overflowAndInfinityAreNotFinite() {
    assertThat(parse("1e4932").isFinite()).isTrue();
    assertThat(parse("1e4932").plus(parse("1e4932")).isFinite()).isFalse();
    assertThat(parse("-inf").plus(LongDouble.ZERO).isFinite()).isFalse();
  }

  @Test
  void sumsAndDigitsAreThoseOfExactArithmetic() {
    Random random = new Random(1);
    for (int i = 0; i < 30_000; i++) {
      String a = decimal(random);
      String b = random.nextInt(8) == 0 ? "-" + a.replace("-", "") + "1" : decimal(random);
      BigDecimal sum = nearest(nearest(new BigDecimal(a)).add(nearest(new BigDecimal(b))));
      assertThat(parse(a).plus(parse(b)).format()).as("%s + %s", a, b).hasToString(printed(sum));
    }
  }

  @Test
  void printsADoubleExactly() {
    Random random = new Random(2);
    for (int i = 0; i < 5_000; i++) {
      double value = Math.scalb(random.nextDouble() - 0.5, random.nextInt(-80, 80));
      assertThat(LongDouble.of(value).format()).hasToString(printed(new BigDecimal(value)));
    }
  }

  @Test
  void longPlainDecimalsParseToTheNearestDouble() {
    Random random = new Random(3);
    for (int i = 0; i < 30_000; i++) {
      String text = decimal(random);
      assertThat(Doubles.parse(Bytes.of(text))).as(text).isEqualTo(Double.parseDouble(text));
    }
  }

  private static String decimal(Random random) {
    BigInteger digits = new BigInteger(random.nextInt(1, 100), random);
    BigDecimal number =
        random.nextInt(4) == 0
            ? new BigDecimal(Math.scalb((double) random.nextInt(1, 8), random.nextInt(-66, 66)))
            : new BigDecimal(digits, random.nextInt(24));
    return (random.nextBoolean() ? number : number.negate()).toPlainString();
  }

  /** Rounded to 64 significant bits. */
  private static BigDecimal nearest(BigDecimal number) {
    BigDecimal scaled = number.multiply(BigDecimal.valueOf(2).pow(300));
    int excess = scaled.abs().toBigInteger().bitLength() - Long.SIZE;
    return number
        .multiply(new BigDecimal(Math.scalb(1.0, 300 - excess)))
        .setScale(0, RoundingMode.HALF_EVEN)
        .multiply(new BigDecimal(Math.scalb(1.0, excess - 300)));
  }

  private static String printed(BigDecimal number) {
    return number.setScale(17, RoundingMode.HALF_EVEN).stripTrailingZeros().toPlainString();
  }

  private static LongDouble parse(String text) {
    return requireNonNull(LongDouble.parse(Bytes.of(text)));
  }
}
