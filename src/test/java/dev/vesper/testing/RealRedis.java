package dev.vesper.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.vesper.bytes.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A real Redis on a free loopback port: {@code $REDIS}, or {@code redis-server} from the path.
 * Without one the test is skipped, or, when {@code CI} is {@code true}, fails.
 */
public final class RealRedis implements AutoCloseable {
  public static final String PROGRAM = System.getenv().getOrDefault("REDIS", "redis-server");

  /** Later servers, from {@code $REDIS8} and {@code $VALKEY9} or from the path. */
  public static final String REDIS_8 = System.getenv().getOrDefault("REDIS8", "redis8-server");

  public static final String VALKEY_9 = System.getenv().getOrDefault("VALKEY9", "valkey9-server");

  private final Process process;
  private final int port = freePort();

  /** Starts Redis and waits for its data. */
  public RealRedis(Path directory, String... flags) {
    this(PROGRAM, directory, flags);
  }

  public RealRedis(String program, Path directory, String... flags) {
    List<String> command = new ArrayList<>(List.of(program, "--port", Integer.toString(port)));
    command.addAll(List.of("--bind", "127.0.0.1", "--save", "", "--dir", directory.toString()));
    command.addAll(List.of(flags));
    process = launch(new ProcessBuilder(command).redirectOutput(ProcessBuilder.Redirect.DISCARD));
    try {
      connect().close();
    } catch (AssertionError e) {
      close();
      throw e;
    }
  }

  /** Starts an outside program that the test needs. */
  public static Process launch(ProcessBuilder builder) {
    try {
      return builder.redirectErrorStream(true).start();
    } catch (IOException e) {
      assumeTrue(
          "true".equals(System.getenv("CI")), builder.command().get(0) + " is not installed");
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Runs one of Redis's tools, such as {@code redis-cli}, asserts success, and returns its output.
   */
  public static String tool(String name, String... arguments)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of(Path.of(PROGRAM).resolveSibling(name).toString()));
    command.addAll(List.of(arguments));
    Process process = launch(new ProcessBuilder(command));
    process.getOutputStream().close();
    String output = Bytes.wrap(process.getInputStream().readAllBytes()).toString();
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  public static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public int port() {
    return port;
  }

  public SocketClient connect() {
    return SocketClient.whenReady(port);
  }

  /** Whether this is 7.4 or later. Debian's 7.0 differs in a few replies. */
  public boolean isReference() {
    try (SocketClient client = connect()) {
      return Runtime.Version.parse(client.info("redis_version").replaceAll("(\\.0)+$", ""))
              .compareTo(Runtime.Version.parse("7.4"))
          >= 0;
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
