package dev.vesper.front;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.StartupException;
import dev.vesper.memory.Budget;
import dev.vesper.server.ServerVerticle;
import dev.vesper.testing.Await;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProtocolTest extends ServerTest {
  @ParameterizedTest
  @ValueSource(strings = {"1", "3"})
  void clientsOnAnyFrontShareOneKeyspace(String ioThreads) {
    RunningServer server = start("io-threads", ioThreads);
    for (int i = 1; i <= 6; i++) {
      server.connect().expect("INCR n", ":" + i);
    }
  }

  @Test
  void commandMayArriveAByteAtATime() {
    SocketClient client = start().connect();
    "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$3\r\n\r\n\0\r\n\r\nGET k\n"
        .chars()
        .forEach(c -> client.sendRaw(Character.toString(c)));
    assertThat(List.of(client.read(), client.read())).containsExactly("+OK", "\"\r\n\0\"");
  }

  @Test
  void malformedInputGetsEarlierRepliesThenAnErrorThenAClose() {
    SocketClient client = start().connect();
    client.sendRaw("SET k v\r\nGET k\r\n*1\r\n$-5\r\nPING\r\n");
    assertThat(List.of(client.read(), client.read(), client.read()))
        .containsExactly("+OK", "\"v\"", "-ERR Protocol error: invalid bulk length");
    assertThat(client.isClosedByServer()).isTrue();
  }

  @Test
  void clientThatShutsItsSendingSideStillGetsItsReplies() throws IOException {
    SocketClient client = start().connect();
    client.sendRaw("SETRANGE k 5000000 x\r\nGET k\r\n");
    client.socket().shutdownOutput();
    assertThat(client.read()).isEqualTo(":5000001");
    assertThat(client.next().text()).hasSize(5_000_001);
    assertThat(client.isClosedByServer()).isTrue();
  }

  /** Its small buffer makes the server wait for the socket many times. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void slowReaderThatShutsItsSendingSideGetsEveryByte(boolean epoll) throws IOException {
    Vertx host = Vertx.vertx(new VertxOptions().setPreferNativeTransport(epoll));
    try (RunningServer server =
            new RunningServer(
                host, new ServerVerticle(RunningServer.config(dir), InstantSource.system()));
        Socket socket = new Socket()) {
      server.verticle().loaded().await();
      server.connect().given("SETRANGE k 9999 x");
      socket.setReceiveBufferSize(4096);
      socket.setSoTimeout(30_000);
      socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), server.port()));
      socket.getOutputStream().write("GET k\r\n".repeat(3000).getBytes(StandardCharsets.US_ASCII));
      socket.shutdownOutput();
      assertThat(socket.getInputStream().transferTo(OutputStream.nullOutputStream()))
          .isEqualTo(3000L * (10_000 + "$10000\r\n\r\n".length()));
    } finally {
      host.close().await();
    }
  }

  @Test
  void writesOfAClientThatLeftWithoutReadingStillRun() {
    RunningServer server = start();
    try (SocketClient client = new SocketClient(server.port())) {
      client.sendRaw("CLIENT REPLY OFF\r\n" + "INCR n\r\n".repeat(1000));
    }
    SocketClient other = server.connect();
    Await.until("all increments", () -> other.call("GET n").equals("\"1000\""));
    Await.until("the session's end", () -> other.info("connected_clients").equals("1"));
  }

  @Test
  void quitAnswersAndRunsNothingAfterIt() {
    RunningServer server = start();
    SocketClient client = server.connect();
    client.sendRaw("QUIT\r\nSET k v\r\n");
    assertThat(client.read()).isEqualTo("+OK");
    assertThat(client.isClosedByServer()).isTrue();
    server.connect().expect("EXISTS k", ":0");
  }

  @Test
  void millionCommandsMayBeWrittenBeforeAnyReplyIsRead() {
    SocketClient client = start().connect();
    String thousand = "*2\r\n$4\r\nINCR\r\n$1\r\nn\r\n".repeat(1000);
    for (int i = 0; i < 1000; i++) {
      client.sendRaw(thousand);
    }
    for (long i = 1; i <= 1_000_000; i++) {
      assertThat(client.next().number()).isEqualTo(i);
    }
  }

  @Test
  void longestValueGoesInAndOut() throws IOException {
    SocketClient client = start().connect();
    byte[] megabyte = new byte[1 << 20];
    new Random(1).nextBytes(megabyte);
    client.sendRaw("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$536870912\r\n");
    for (int i = 0; i < 512; i++) {
      client.write(Bytes.wrap(megabyte));
    }
    client.sendRaw("\r\nAPPEND k x\r\nGET k\r\n");
    assertThat(client.read()).isEqualTo("+OK");
    assertThat(client.read()).startsWith("-ERR string exceeds maximum allowed size");
    assertThat(client.input().readNBytes(12)).asString().isEqualTo("$536870912\r\n");
    for (int i = 0; i < 512; i++) {
      assertThat(Arrays.equals(client.input().readNBytes(megabyte.length), megabyte)).isTrue();
    }
  }

  @Test
  void clientThatNeverReadsIsHeldBackWhileOthersGoOn() {
    RunningServer server = start();
    SocketClient greedy = server.connect();
    SocketClient other = server.connect();
    greedy.given("SETRANGE big 9999999 x");
    greedy.sendRaw("GET big\r\n".repeat(5_000) + "SET done 1\r\n");
    Await.until(
        "a backlog",
        () -> Long.parseLong(other.info("mem_clients_normal")) > Budget.JVM.mostUnread());
    other.expect("GET done", "$-1");
    assertThat(Long.parseLong(other.info("mem_clients_normal")))
        .isLessThan(2 * Budget.JVM.mostUnread());
  }

  @Test
  void slowSubscriberIsDisconnectedAtItsLimit() {
    RunningServer server = start("client-output-buffer-limit", "pubsub 1mb 0 0");
    server.connect().given("SUBSCRIBE news");
    SocketClient publisher = server.connect();
    Await.until(
        "the disconnection",
        () -> publisher.ask(List.of("PUBLISH", "news", "x".repeat(500_000))).number() == 0);
    assertThat(publisher.info("client_output_buffer_limit_disconnections")).isEqualTo("1");
  }

  @Test
  void clientPastMaxclientsIsTurnedAway() {
    RunningServer server = start("maxclients", "1");
    server.connect().expect("PING", "+PONG");
    SocketClient second = server.connect();
    assertThat(second.read()).isEqualTo("-ERR max number of clients reached");
    assertThat(second.isClosedByServer()).isTrue();
  }

  @Test
  void secondServerCannotShareAPortEvenInOneVertx() {
    String port = Integer.toString(start().port());
    assertThatThrownBy(() -> start("port", port))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining(":" + port);
  }
}
