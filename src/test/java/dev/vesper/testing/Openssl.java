package dev.vesper.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;

/** Makes keys and certificates. Without openssl, the test is skipped as for a missing Redis. */
public final class Openssl {
  private Openssl() {}

  /** Writes {@code name.key} and {@code name.crt}. */
  public static void selfSigned(Path directory, String name)
      throws IOException, InterruptedException {
    run(
        directory,
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=%s -keyout %s.key -out %s.crt"
            .formatted(name, name, name));
  }

  public static void run(Path directory, String arguments)
      throws IOException, InterruptedException {
    Process process =
        RealRedis.launch(
            new ProcessBuilder(("openssl " + arguments).split(" ", -1))
                .directory(directory.toFile()));
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }
}
