package dev.vesper.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class GlobTest {
  private final Random random = new Random(1);

  private Bytes text(String letters) {
    byte[] array = new byte[16];
    for (int i = 0; i < array.length; i++) {
      array[i] =
          (byte) (random.nextInt(4) > 0 ? 'a' : letters.charAt(random.nextInt(letters.length())));
    }
    return new Bytes(array, random.nextInt(5), random.nextInt(12));
  }

  @Test
  void rejectingByThePrefixChangesNoResult() {
    for (int round = 0; round < 20_000; round++) {
      Bytes pattern = text("b**?[]\\\377");
      Bytes text = text("b\377");
      assertThat(new Glob(pattern).test(text)).isEqualTo(Glob.matches(pattern, text));
    }
  }
}
