package dev.vesper.front;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.config.Config;
import dev.vesper.server.ServerVerticle;
import dev.vesper.testing.Reply;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.InstantSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisabledOnOs(OS.WINDOWS)
class UnixSocketTest extends ServerTest {
  @ParameterizedTest
  @CsvSource({"true, 1", "false, 1", "true, 2", "false, 2"})
  void servesInPlaceOfAnAbandonedSocket(boolean epoll, String threads) throws IOException {
    Path path = dir.resolve("s");
    UnixDomainSocketAddress address = UnixDomainSocketAddress.of(path);
    ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(address).close();
    Vertx host = Vertx.vertx(new VertxOptions().setPreferNativeTransport(epoll));
    Config config =
        RunningServer.config(
            dir, "unixsocket", "s", "unixsocketperm", "640", "io-threads", threads);
    try (RunningServer server =
            new RunningServer(host, new ServerVerticle(config, InstantSource.system()));
        SocketChannel client = SocketChannel.open(address)) {
      assertThat(server.port()).isZero();
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
          .isEqualTo("rw-r-----");
      client.write(StandardCharsets.UTF_8.encode("CLIENT INFO\r\n"));
      assertThat(Reply.read(Channels.newInputStream(client)).text()).contains("s:0 ", "flags=U");
      assertThatThrownBy(() -> start("unixsocket", "s")).hasMessageContaining("already in use");
    } finally {
      host.close().await();
    }
    assertThat(path).doesNotExist();
  }

  @Test
  void otherFileIsLeftAlone() throws IOException {
    Path path = Files.writeString(dir.resolve("s"), "mine");
    assertThatThrownBy(() -> start("unixsocket", "s")).hasMessageContaining("not a socket");
    assertThat(path).hasContent("mine");
  }
}
