package dev.vesper.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.Vesper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the tests of Spring AI, LangChain4j and Redis OM, which have a class path of their own. */
class FrameworksIT {
  @Test
  void frameworksRunUnchangedOnAnEmbeddedServer(@TempDir Path dir) throws Exception {
    String home = System.getProperty("maven.home");
    Path log = dir.resolve("maven.log");
    try (Vesper server = Vesper.builder().start()) {
      Process maven =
          new ProcessBuilder(
                  home == null ? "mvn" : Path.of(home, "bin", "mvn").toString(),
                  "-B",
                  "-f",
                  "src/test/frameworks/pom.xml",
                  "test",
                  "-Dredis.port=" + server.port())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      try {
        assertThat(maven.waitFor(10, TimeUnit.MINUTES)).as("Maven has ended").isTrue();
        assertThat(Files.readString(log))
            .contains("Tests run: 3, Failures: 0, Errors: 0, Skipped: 0");
      } finally {
        maven.destroyForcibly();
      }
    }
  }
}
