package dev.vesper.fuzz;

import static org.assertj.core.api.Assertions.assertThatCode;

import dev.vesper.bytes.Bytes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FuzzTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"resp", "rdb", "restore", "aof", "config", "lua", "json", "modules", "search"})
  void seedsAndTheirMutationsAreReadOrRefused(String name, @TempDir Path dir) throws IOException {
    Target target = Fuzzer.target(name, dir);
    List<byte[]> seeds = target.seeds();
    Random random = new Random(1);
    for (int round = 0; round < 1000; round++) {
      byte[] input = seeds.get(round % seeds.size()).clone();
      if (round >= seeds.size()) {
        int other = input[random.nextInt(input.length)];
        input[random.nextInt(input.length)] = (byte) (round % 2 == 0 ? other : random.nextInt());
      }
      assertThatCode(() -> target.run(input))
          .as(() -> Bytes.wrap(input).quoted())
          .doesNotThrowAnyException();
    }
  }
}
