package dev.vesper.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A JVM reads its policy for names once, so each case has a JVM of its own. */
@Timeout(60)
class NameCacheTest {
  @ParameterizedTest
  @CsvSource({
    "-Dunrelated=0, 1 1",
    "-Dsun.net.inetaddr.ttl=7, 7 1",
    "-Dsun.net.inetaddr.negative.ttl=5, 1 5"
  })
  void addressOrFailureIsRememberedForASecondUnlessTheUserChose(String option, String seconds)
      throws Exception {
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                option,
                "--add-exports=java.base/sun.net=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                Probe.class.getName())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    assertThat(new String(jvm.getInputStream().readAllBytes(), UTF_8).strip()).isEqualTo(seconds);
    assertThat(jvm.waitFor()).isZero();
  }

  static final class Probe {
    private Probe() {}

    public static void main(String[] args) throws ReflectiveOperationException {
      new ServerProcess();
      Class<?> policy = Class.forName("sun.net.InetAddressCachePolicy");
      System.out.println(
          policy.getMethod("get").invoke(null)
              + " "
              + policy.getMethod("getNegative").invoke(null));
    }
  }
}
