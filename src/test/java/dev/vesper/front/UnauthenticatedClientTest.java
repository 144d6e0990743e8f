package dev.vesper.front;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnauthenticatedClientTest extends ServerTest {
  private static final String LARGE_SET =
      "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$100000\r\n" + "v".repeat(100_000) + "\r\n";

  @ParameterizedTest
  @CsvSource({"*11, multibulk", "*1|$16385, bulk"})
  void largeRequestIsRefusedAfterTheRepliesBeforeIt(String lines, String kind) {
    SocketClient client = start("requirepass", "pw").connect();
    client.sendRaw("AUTH wrong\r\n" + lines.replace("|", "\r\n") + "\r\n");
    assertThat(client.read()).startsWith("-WRONGPASS");
    assertThat(client.read()).isEqualTo("-ERR Protocol error: unauthenticated " + kind + " length");
    assertThat(client.isClosedByServer()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"1", "2"})
  void authAndLargeCommandsMayComeInOneWrite(String threads) throws IOException {
    SocketClient client = start("requirepass", "pw", "io-threads", threads).connect();
    client.sendRaw("AUTH pw\r\n" + LARGE_SET + "STRLEN k\r\n");
    client.socket().shutdownOutput();
    assertThat(List.of(client.read(), client.read(), client.read()))
        .containsExactly("+OK", "+OK", ":100000");
    assertThat(client.isClosedByServer()).isTrue();
  }

  @Test
  void limitsReturnAfterReset() {
    SocketClient client = start("requirepass", "pw").connect();
    client.given("AUTH pw", "DEL 1 2 3 4 5 6 7 8 9 10 11", "RESET");
    client.expect(
        "DEL 1 2 3 4 5 6 7 8 9 10 11", "-ERR Protocol error: unauthenticated multibulk length");
  }

  @Test
  void unreadRepliesAreBounded() {
    RunningServer server = start("requirepass", "pw");
    SocketClient client = server.connect();
    assertThatThrownBy(
            () -> {
              for (int i = 0; i < 1000; i++) {
                client.sendRaw("PING\r\n".repeat(10_000));
              }
            })
        .isInstanceOf(UncheckedIOException.class);
    server.connect().expect("AUTH pw", "+OK");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "GET / HTTP/1.1",
        "POST /a HTTP/1.0\r\nContent-Length: 9\r\n\r\nSET k v",
        "PUT / HTTP/1.1\r\nSET k v",
        "Host: a\r\nSET k v"
      })
  void httpIsDroppedWhereverItIsCut(String lines) {
    RunningServer server = start();
    String request = lines + "\r\n";
    for (int cut = 0; cut < request.length(); cut++) {
      SocketClient browser = server.connect();
      try {
        browser.sendRaw(request.substring(0, cut));
        browser.sendRaw(request.substring(cut));
      } catch (UncheckedIOException dropped) {
        // The first part was enough.
      }
      assertThat(browser.isClosedByServer()).isTrue();
    }
    server.connect().expect("EXISTS k", ":0");
  }
}
