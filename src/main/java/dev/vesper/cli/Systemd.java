package dev.vesper.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vesper.server.ServerVerticle;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Socket;
import io.vertx.core.transport.Transport;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells systemd how the server is doing, by the protocol of {@code sd_notify}. */
final class Systemd {
  private static final Logger LOG = LoggerFactory.getLogger(Systemd.class);

  private final String address;

  /** The name is {@code NOTIFY_SOCKET}'s, where {@code @} marks an abstract socket. */
  Systemd(String name) {
    address = name.startsWith("@") ? "\0" + name.substring(1) : name;
  }

  void follow(ServerVerticle server) {
    tell("STATUS=Loading the data");
    server.loaded().onSuccess(done -> tell("STATUS=Ready to accept connections\nREADY=1"));
  }

  void stopping() {
    tell("STATUS=Stopping\nSTOPPING=1");
  }

  /** Through Netty, because Java's own Unix sockets send no datagrams. It does not block. */
  private void tell(String state) {
    byte[] bytes = (state + "\n").getBytes(UTF_8);
    try {
      if (Transport.EPOLL == null || !Transport.EPOLL.available()) {
        throw new IOException("Netty's native library did not load");
      }
      Socket socket = Socket.newSocketDomainDgram();
      try {
        socket.connect(new DomainSocketAddress(address));
        socket.write(ByteBuffer.allocateDirect(bytes.length).put(bytes), 0, bytes.length);
      } finally {
        socket.close();
      }
    } catch (IOException e) {
      LOG.warn("Cannot notify systemd through NOTIFY_SOCKET: {}", e.getMessage());
    }
  }
}
