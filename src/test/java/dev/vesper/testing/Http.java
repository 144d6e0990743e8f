package dev.vesper.testing;

import dev.vesper.bytes.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Fetches a page from a loopback port. */
public final class Http {
  private Http() {}

  /** The status line, the headers and the body. */
  public static String get(int port, String path) {
    try (SocketClient client = new SocketClient(port)) {
      client.sendRaw("GET " + path + " HTTP/1.0\r\n\r\n");
      return Bytes.wrap(client.input().readAllBytes()).toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
