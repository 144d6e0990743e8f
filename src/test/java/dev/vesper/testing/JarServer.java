package dev.vesper.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The packaged jar as a process on a free loopback port. Closing it is a SIGKILL. */
public final class JarServer implements AutoCloseable {
  private final int port;
  private final Process process;

  public JarServer(Path directory, List<String> jvmOptions, String... flags) throws IOException {
    this(directory, jvmOptions, RealRedis.freePort(), flags);
  }

  public JarServer(Path directory, List<String> jvmOptions, int port, String... flags)
      throws IOException {
    this.port = port;
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(jvmOptions);
    command.addAll(
        List.of(
            "-jar",
            "target/vesper.jar",
            "--port",
            Integer.toString(port),
            "--dir",
            directory.toString()));
    command.addAll(List.of(flags));
    process =
        new ProcessBuilder(command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
  }

  public int port() {
    return port;
  }

  /** Sends a signal, such as STOP. */
  public void signal(String name) throws IOException, InterruptedException {
    assertThat(
            RealRedis.launch(new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()))
                .waitFor())
        .isZero();
  }

  /** Waits for the data. */
  public SocketClient connect() {
    return SocketClient.whenReady(port);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
