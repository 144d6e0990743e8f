package dev.vesper.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/**
 * Starts a server, gives it a few commands and stops it, for {@code bin/vesper}'s class archive.
 */
final class Rehearsal {
  private static final String COMMANDS =
      "HELLO 3\r\nSET k v EX 9\r\nGET k\r\nHSET h f v\r\nINFO\r\nSHUTDOWN NOSAVE\r\n";
  private static final int ATTEMPTS = 600;

  private Rehearsal() {}

  public static void main(String[] args) throws IOException {
    Path directory = Files.createTempDirectory("vesper");
    directory.toFile().deleteOnExit();
    new Thread(() -> perform(directory.resolve("s"))).start();
    Main.main(
        new String[] {
          "--port", "0", "--unixsocket", "s", "--dir", directory.toString(), "--save", ""
        });
  }

  private static void perform(Path socket) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      try (SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
        client.write(UTF_8.encode(COMMANDS));
        Channels.newInputStream(client).readAllBytes();
        return;
      } catch (IOException notYet) {
        LockSupport.parkNanos(100_000_000);
      }
    }
    Runtime.getRuntime().halt(1);
  }
}
