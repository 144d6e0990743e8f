package dev.vesper.lua;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.memory.Meter;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;

class HotCodeTest {
  private static final String LOOP = "local s=0 for i=1,1000 do s=s+i end return s";

  private final AtomicLong held = new AtomicLong();
  private final Meter meter = Meter.counting(held::addAndGet);

  @Test
  void translatedCodeComputesWhatInterpretedCodeDoes() {
    for (int seed = 0; seed < Integer.getInteger("programs", 300); seed++) {
      String chunk = new RandomProgram(seed).write();
      String expected = Chunks.run(chunk, 1_000_000);
      assertThat(expected).as(chunk).containsAnyOf("true ", "false ");
      // From the first call, and from the middle of a run that keeps stopping.
      for (int[] way : new int[][] {{0, 1_000_000}, {seed % 40, 1 + seed % 23}}) {
        held.set(0);
        String outcome = Chunks.run(chunk, way[1], new HotCode(meter, way[0]));
        assertThat(outcome).as("seed %d:%n%s", seed, chunk).isEqualTo(expected);
        assertThat(held).hasPositiveValue();
      }
    }
  }

  @Test
  void onlyTheLoopOfALongFunctionIsTranslated() {
    String padding = "local t={} " + "t.x=1 ".repeat(1000);
    assertThat(Chunks.run(padding + LOOP, 1000, new HotCode(meter, 100))).isEqualTo("500500");
    assertThat(held).hasValueBetween(1, 10_000);
  }

  @Test
  void translationsAreBoundedAndGivenBack() {
    HotCode hotCode = new HotCode(meter, 100);
    Chunks.run(LOOP, 1000, hotCode);
    long one = held.get();
    for (int i = 0; i < HotCode.MOST_TRANSLATIONS + 10; i++) {
      Chunks.run(LOOP, 1000, hotCode);
    }
    assertThat(held).hasPositiveValue().hasValue(one * HotCode.MOST_TRANSLATIONS);
    hotCode.clear();
    assertThat(held).hasValue(0);
  }

  @Test
  void codeIsInterpretedWithoutAsm() throws Exception {
    URL[] path =
        Stream.of(HotCode.class, Chunks.class, Assertions.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (URLClassLoader bare = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      Object outcome =
          bare.loadClass(Chunks.class.getName())
              .getMethod("runTranslated", String.class)
              .invoke(null, LOOP);
      assertThat(outcome).isEqualTo("500500");
    }
  }
}
