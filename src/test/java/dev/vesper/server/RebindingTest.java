package dev.vesper.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.vesper.front.Families;
import dev.vesper.testing.Http;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import io.netty.util.NetUtil;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.InstantSource;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RebindingTest extends ServerTest {
  private static boolean answers(String host, int port) {
    try (Socket socket = new Socket(host, port)) {
      socket.getOutputStream().write("PING\r\n".getBytes(UTF_8));
      return socket.getInputStream().read() == '+';
    } catch (IOException refused) {
      return false;
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"1", "2"})
  void portMovesAndComesBackWhileClientsStay(String threads) {
    RunningServer server = start("io-threads", threads);
    SocketClient client = server.connect();
    int first = server.port();
    int second = RealRedis.freePort();
    client.expect("CONFIG SET port " + second, "+OK");
    assertThat(List.of(answers("127.0.0.1", first), answers("127.0.0.1", second)))
        .containsExactly(false, true);
    assertThat(client.call("INFO server")).contains("tcp_port:" + second);
    client.given("MULTI", "CONFIG SET port " + first, "PING");
    client.expect("EXEC", "[+OK, +PONG]");
    assertThat(List.of(answers("127.0.0.1", first), answers("127.0.0.1", second)))
        .containsExactly(true, false);
  }

  @Test
  void busyPortChangesNothing() {
    RunningServer server = start();
    SocketClient client = server.connect();
    int busy = start().port();
    assertThat(client.call("CONFIG SET hz 20 port " + busy))
        .endsWith("Unable to listen on this port");
    client.expect("CONFIG GET hz port", "[\"hz\", \"10\", \"port\", \"0\"]");
    assertThat(client.call("CONFIG SET bind ''"))
        .endsWith("Failed to bind to specified addresses.");
    assertThat(answers("127.0.0.1", server.port())).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "0.0.0.0, true, false",
    "::*, false, true",
    "* -::*, true, true",
    "* ::1, true, true",
    "::1, false, true"
  })
  void wildcardServesOnlyItsOwnFamily(String bind, boolean four, boolean six) {
    assumeTrue(hasIpv6(), "no IPv6 on loopback");
    int given = start("bind", bind).port();
    RunningServer moved = start();
    moved.connect().expect("CONFIG SET bind '" + bind + "'", "+OK");
    for (int port : List.of(given, moved.port())) {
      assertThat(List.of(answers("127.0.0.1", port), answers("::1", port)))
          .containsExactly(four, six);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "false, 0.0.0.0, ::1",
    "true, 0.0.0.0, ::1",
    "true, ::*, 127.0.0.1",
    "true, 0.0.0.0 ::, ''"
  })
  void otherFamilyIsRefusedAndFreeForOthers(boolean epoll, String bind, String other)
      throws IOException {
    assumeTrue(hasIpv6(), "no IPv6 on loopback");
    Vertx vertx = Vertx.vertx(new VertxOptions().setPreferNativeTransport(epoll));
    try {
      assumeTrue(!epoll || Families.of(vertx) == Families.BOTH, "no epoll");
      ServerVerticle server =
          new ServerVerticle(
              RunningServer.config(dir, "bind", bind, "io-threads", "2"), InstantSource.system());
      String id = vertx.deployVerticle(server).await();
      int port = server.port();
      for (String host : List.of("127.0.0.1", "::1")) {
        if (InetAddress.getByName(host)
            .equals(other.isEmpty() ? null : InetAddress.getByName(other))) {
          assertThatThrownBy(() -> new Socket(host, port).close())
              .isInstanceOf(ConnectException.class);
          new ServerSocket(port, 1, InetAddress.getByName(host)).close();
        } else {
          assertThat(answers(host, port)).as(host).isTrue();
        }
      }
      vertx.undeploy(id).await();
      new ServerSocket(port).close();
    } finally {
      vertx.close().await();
    }
  }

  @Test
  void httpPortFollowsBind() {
    assumeTrue(hasIpv6(), "no IPv6 on loopback");
    int http = RealRedis.freePort();
    SocketClient client = start("http-port", "" + http).connect();
    for (String bind : List.of("127.0.0.1", "*", "127.0.0.1")) {
      client.expect("CONFIG SET bind ::1", "+OK");
      assertThatThrownBy(() -> new Socket(NetUtil.LOCALHOST4, http).close())
          .isInstanceOf(ConnectException.class);
      client.expect("CONFIG SET bind " + bind, "+OK");
      assertThat(Http.get(http, "/health/live")).contains("200 OK");
    }
  }

  private static boolean hasIpv6() {
    try {
      new ServerSocket(0, 1, NetUtil.LOCALHOST6).close();
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
