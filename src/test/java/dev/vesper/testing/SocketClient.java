package dev.vesper.testing;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.RespWriter;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.List;
import javax.net.SocketFactory;

/** A client on a loopback socket, to Vesper or to a real Redis. */
public final class SocketClient extends Client {
  private final Socket socket;
  private final InputStream in;

  public SocketClient(int port) {
    this(SocketFactory.getDefault(), port);
  }

  public SocketClient(SocketFactory factory, int port) {
    try {
      socket = factory.createSocket(InetAddress.getLoopbackAddress(), port);
      socket.setTcpNoDelay(true);
      socket.setSoTimeout(60_000);
      in = new BufferedInputStream(socket.getInputStream());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Connects as soon as the port is open and the data is loaded. */
  public static SocketClient whenReady(int port) {
    Await.until(
        "a server on port " + port,
        () -> {
          try (SocketClient probe = new SocketClient(port)) {
            return !probe.call("PING").startsWith("-LOADING");
          } catch (UncheckedIOException notYet) {
            return false;
          }
        });
    return new SocketClient(port);
  }

  /** The reply to one command on a connection of its own, once the server is ready. */
  public static String callOnce(int port, String line) {
    try (SocketClient client = whenReady(port)) {
      return client.call(line);
    }
  }

  public Socket socket() {
    return socket;
  }

  /** Writes one byte for each character. */
  public void sendRaw(String bytes) {
    write(Bytes.of(bytes));
  }

  @Override
  public void send(List<Bytes> words) {
    RespWriter writer = new RespWriter();
    writer.bulks(words);
    writer.drain().forEach(this::write);
  }

  public void write(Bytes bytes) {
    try {
      socket.getOutputStream().write(bytes.array(), bytes.offset(), bytes.length());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Reply next() {
    return Reply.read(in);
  }

  public InputStream input() {
    return in;
  }

  /** Whether the server closes the connection with nothing more to read. */
  public boolean isClosedByServer() {
    try {
      return in.read() < 0;
    } catch (IOException e) {
      return e instanceof SocketException;
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
