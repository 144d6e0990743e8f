package dev.vesper.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class IntegersTest {
  @Test
  void writesWhatTheJdkDoesAtEveryLength() {
    Random random = new Random(1);
    LongStream.concat(
            LongStream.iterate(1, power -> power * 10)
                .limit(19)
                .flatMap(power -> LongStream.of(power - 1, power, -power, Long.MIN_VALUE)),
            random.longs(5000).map(number -> number >> random.nextInt(Long.SIZE)))
        .forEach(number -> assertThat(Bytes.of(number)).hasToString(Long.toString(number)));
  }
}
