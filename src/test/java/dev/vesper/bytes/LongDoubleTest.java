package dev.vesper.bytes;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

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

  private static LongDouble parse(String text) {
    return requireNonNull(LongDouble.parse(Bytes.of(text)));
  }
}
