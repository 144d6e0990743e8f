package dev.vesper;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.command.Version;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The library's jars in a JVM of their own, with none of the optional dependencies. */
class LibraryIT {
  private static final String HOST =
      """
      import dev.vesper.Vesper;
      import java.net.Socket;
      import java.util.Map;

      public class Host {
        public static void main(String[] args) throws Exception {
          java.util.logging.LogManager.getLogManager(); // It has a shutdown hook of its own.
          Object properties = System.getProperties().clone();
          try (Vesper server = Vesper.builder().start();
              Socket client = new Socket("127.0.0.1", server.port())) {
            client.getOutputStream().write("DBSIZE\\r\\n".getBytes());
            System.out.write(client.getInputStream().readNBytes(2));
            var hooks = Class.forName("java.lang.ApplicationShutdownHooks").getDeclaredField("hooks");
            hooks.setAccessible(true);
            System.out.println(" hooks " + (((Map<?, ?>) hooks.get(null)).size() - 1));
            System.out.println("same properties " + properties.equals(System.getProperties()));
            System.out.println("files " + new java.io.File(".").list().length);
          }
          try {
            Vesper.builder().set("http-port", "1").start();
          } catch (IllegalStateException e) {
            System.out.println(e.getMessage());
          }
        }
      }
      """;

  @ParameterizedTest
  @CsvSource({
    "'', slf4j-api|vertx-core|vertx-config|jackson-core-2|re2j|netty-(?!.*epoll)",
    "-isolated, slf4j-api"
  })
  void embeddedServerLeavesItsHostAlone(String classifier, String dependencies, @TempDir Path dir)
      throws IOException, InterruptedException {
    List<String> classPath =
        new ArrayList<>(
            List.of(
                Path.of("target/vesper-" + Version.VESPER + classifier + ".jar")
                    .toAbsolutePath()
                    .toString()));
    Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .filter(jar -> new File(jar).getName().matches("(" + dependencies + ").*"))
        .forEach(classPath::add);
    Files.writeString(dir.resolve("Host.java"), HOST);
    Files.writeString(dir.resolve("dump.rdb"), "not for this server");
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "--add-opens=java.base/java.lang=ALL-UNNAMED",
            "-Djava.io.tmpdir=" + dir,
            "-cp",
            String.join(File.pathSeparator, classPath),
            "Host.java");
    builder.environment().put("VESPER_REQUIREPASS", "not for this server");
    Process host = builder.directory(dir.toFile()).redirectErrorStream(true).start();
    try {
      assertThat(host.waitFor(2, TimeUnit.MINUTES)).as("the JVM ends by itself").isTrue();
      assertThat(new String(host.getInputStream().readAllBytes(), UTF_8))
          .contains(
              ":0 hooks 0",
              "same properties true",
              "files 2",
              "http-port needs the optional dependencies");
    } finally {
      host.destroyForcibly();
    }
  }
}
