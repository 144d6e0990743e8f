package dev.vesper;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.resp.RespEncoder;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.Callable;

/** Reaches a server that a test has started from outside, knowing only its port. */
public final class Loopback {
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  private Loopback() {}

  public static ServerSocket listen() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }

  public static int freePort() throws IOException {
    try (ServerSocket probe = listen()) {
      return probe.getLocalPort();
    }
  }

  /** The first line of the reply on a new connection, or "" if there is no connection or reply. */
  public static String call(int port, String command, String... arguments) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.setSoTimeout((int) PATIENCE.toMillis());
      socket.getOutputStream().write(RespEncoder.command(command, arguments));
      String line =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
      return line == null ? "" : line;
    } catch (IOException e) {
      return "";
    }
  }

  public static void awaitLoaded(int port) throws Exception {
    await(() -> call(port, "DBSIZE").startsWith(":"));
  }

  public static void await(Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.call()) {
      assertThat(deadline - System.nanoTime()).as("time left to wait").isPositive();
      Thread.sleep(20);
    }
  }
}
