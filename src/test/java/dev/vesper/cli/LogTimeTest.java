package dev.vesper.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LogTimeTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "1970-01-01T00:00:00.000Z",
        "2028-02-29T23:59:59.999Z",
        "2026-10-05T04:03:02.001Z"
      })
  void timeHasEveryDigit(String time) {
    assertThat(Logging.time(Instant.parse(time).toEpochMilli())).isEqualTo(time);
  }
}
