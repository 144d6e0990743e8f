package dev.vesper.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs tests that are written in other languages, with servers' ports as their arguments. Without
 * the language or its packages the test is skipped, or, when {@code CI} is {@code true}, fails.
 */
public final class Scripts {
  private record Outcome(boolean succeeded, String output) {}

  private static final Path NODE = Path.of("src/test/node");
  private static final Path PYTHON = Path.of("src/test/python");

  /** Debian's, which sees Debian's packages. */
  private static final String PYTHON_PROGRAM = "/usr/bin/python3";

  private static final int MOST_SECONDS = 180;

  private Scripts() {}

  /** Runs a {@code node:test} file in src/test/node, and asserts that its tests pass. */
  public static void node(String script, int... ports) throws IOException, InterruptedException {
    String tooOld = "process.exit(parseInt(process.versions.node) < 20 ? 1 : 0)";
    require("Node.js 20", run(NODE, List.of("node", "-e", tooOld)));
    Path installed = NODE.resolve("node_modules/.package-lock.json");
    Path lock = NODE.resolve("package-lock.json");
    if (installed.toFile().lastModified() < lock.toFile().lastModified()) {
      require("the npm packages", run(NODE, List.of("npm", "ci")));
    }
    assertThat(pass(NODE, ports, "node", "--test-reporter=tap", script))
        .containsPattern("# pass [1-9]");
  }

  /** Runs a {@code unittest} file in src/test/python, and asserts that its tests pass. */
  public static void python(String script, int... ports) throws IOException, InterruptedException {
    python("redis", script, ports);
  }

  /** The same for one that needs this module. */
  public static void python(String module, String script, int... ports)
      throws IOException, InterruptedException {
    require("python3-" + module, run(PYTHON, List.of(PYTHON_PROGRAM, "-c", "import " + module)));
    assertThat(pass(PYTHON, ports, PYTHON_PROGRAM, "-B", script)).containsPattern("Ran [1-9]");
  }

  private static void require(String what, Outcome check) {
    String problem = "needs " + what + ": " + check.output();
    assumeTrue(check.succeeded() || "true".equals(System.getenv("CI")), problem);
    assertThat(check.succeeded()).as(problem).isTrue();
  }

  private static String pass(Path directory, int[] ports, String... words)
      throws IOException, InterruptedException {
    Stream<String> arguments = IntStream.of(ports).mapToObj(Integer::toString);
    Outcome outcome = run(directory, Stream.concat(Stream.of(words), arguments).toList());
    assertThat(outcome.succeeded()).as(outcome.output()).isTrue();
    return outcome.output();
  }

  private static Outcome run(Path directory, List<String> command)
      throws IOException, InterruptedException {
    Path log = Files.createTempFile("script", ".log");
    try {
      Process process =
          RealRedis.launch(
              new ProcessBuilder(command)
                  .directory(directory.toFile())
                  .redirectOutput(log.toFile()));
      boolean ended = process.waitFor(MOST_SECONDS, TimeUnit.SECONDS);
      int status = process.destroyForcibly().waitFor();
      return new Outcome(ended && status == 0, new String(Files.readAllBytes(log), UTF_8));
    } finally {
      Files.delete(log);
    }
  }
}
