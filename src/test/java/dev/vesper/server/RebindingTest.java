package dev.vesper.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.RealRedis;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RebindingTest extends ServerTest {
  static boolean answers(String host, int port) {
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
}
