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
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A real Redis on a free loopback port: {@code $REDIS}, or {@code redis-server} from the path.
 * Without one the test is skipped, or, when {@code CI} is {@code true}, fails.
 */
public final class RealRedis implements AutoCloseable {
  private static final int FIRST_PORT = 20_000;
  private static final int PORTS = 12_000;
  private static final AtomicInteger NEXT_PORT = new AtomicInteger(new Random().nextInt(PORTS));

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

  /**
   * One below those that the system hands out, so that no client or {@code port 0} takes it first.
   */
  public static int freePort() {
    while (true) {
      int port = FIRST_PORT + NEXT_PORT.getAndIncrement() % PORTS;
      try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (IOException taken) {
        // The next may be free.
      }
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
