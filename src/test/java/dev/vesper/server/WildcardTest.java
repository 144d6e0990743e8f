package dev.vesper.server;

import static dev.vesper.server.RebindingTest.answers;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.vesper.front.Families;
import dev.vesper.testing.Http;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.SocketClient;
import io.netty.util.NetUtil;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/** Servers on wildcard addresses, in a network namespace where those are only loopback. */
class WildcardTest {
  @Test
  void wildcardsServeOnlyTheirOwnFamily(@TempDir Path dir) throws Exception {
    assumeTrue(hasIpv6(), "no IPv6 on loopback");
    Process probe =
        RealRedis.launch(new ProcessBuilder("unshare", "-rn", "ip", "link", "set", "lo", "up"));
    assumeTrue(probe.waitFor() == 0 || "true".equals(System.getenv("CI")), "no network namespaces");
    Process child =
        RealRedis.launch(
            new ProcessBuilder(
                "unshare",
                "-rn",
                "sh",
                "-c",
                "ip link set lo up && exec \"$@\"",
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Inside.class.getName(),
                dir.toString()));
    String output = new String(child.getInputStream().readAllBytes(), UTF_8);
    assertThat(child.waitFor()).as(output).isZero();
  }

  private static boolean hasIpv6() {
    try {
      new ServerSocket(0, 1, NetUtil.LOCALHOST6).close();
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /** The checks, as a process. */
  record Inside(Vertx vertx, Path dir) {
    public static void main(String[] args) throws IOException {
      Thread.setDefaultUncaughtExceptionHandler(
          (thread, failure) -> {
            LoggerFactory.getLogger(Inside.class).error("A check has failed.", failure);
            System.exit(1);
          });
      assertThat(NetworkInterface.networkInterfaces().flatMap(NetworkInterface::inetAddresses))
          .allMatch(InetAddress::isLoopbackAddress);
      for (boolean epoll : List.of(false, true)) {
        Inside checks =
            new Inside(
                Vertx.vertx(new VertxOptions().setPreferNativeTransport(epoll)), Path.of(args[0]));
        checks.serves("0.0.0.0", true, false);
        checks.serves("::*", false, true);
        checks.serves("* -::*", true, true);
        checks.serves("* ::1", true, true);
        checks.serves("::1", false, true);
        checks.leavesFree("0.0.0.0", NetUtil.LOCALHOST6);
        checks.httpPortFollowsBind();
        if (Families.of(checks.vertx()) == Families.BOTH) {
          checks.leavesFree("::*", NetUtil.LOCALHOST4);
          checks.serves("0.0.0.0 ::", true, true);
        }
      }
      System.exit(0);
    }

    private RunningServer start(String... settings) {
      return new RunningServer(
          vertx, new ServerVerticle(RunningServer.config(dir, settings), InstantSource.system()));
    }

    private void serves(String bind, boolean four, boolean six) {
      try (RunningServer given = start("bind", bind);
          RunningServer moved = start()) {
        moved.connect().expect("CONFIG SET bind '" + bind + "'", "+OK");
        for (int port : List.of(given.port(), moved.port())) {
          assertThat(List.of(answers("127.0.0.1", port), answers("::1", port)))
              .as(bind)
              .containsExactly(four, six);
        }
      }
    }

    private void leavesFree(String bind, InetAddress other) throws IOException {
      int port;
      try (RunningServer server = start("bind", bind, "io-threads", "2")) {
        port = server.port();
        assertThatThrownBy(() -> new Socket(other, server.port()).close())
            .isInstanceOf(ConnectException.class);
        new ServerSocket(port, 1, other).close();
      }
      new ServerSocket(port).close();
    }

    private void httpPortFollowsBind() {
      int http = RealRedis.freePort();
      try (RunningServer server = start("http-port", "" + http)) {
        SocketClient client = server.connect();
        for (String bind : List.of("127.0.0.1", "*", "127.0.0.1")) {
          client.expect("CONFIG SET bind ::1", "+OK");
          assertThatThrownBy(() -> new Socket(NetUtil.LOCALHOST4, http).close())
              .isInstanceOf(ConnectException.class);
          client.expect("CONFIG SET bind " + bind, "+OK");
          assertThat(Http.get(http, "/health/live")).contains("200 OK");
        }
      }
    }
  }
}
