package dev.vesper.front;

import dev.vesper.config.StartupException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.EnumSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The file of a Unix socket. Its methods block. */
final class SocketFile {
  private static final Logger LOG = LoggerFactory.getLogger(SocketFile.class);

  private SocketFile() {}

  /** Removes a socket that a crash left, but neither a live one nor any other kind of file. */
  static void makeWay(Path path) {
    try {
      if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
        return;
      }
      if (!Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
          .isOther()) {
        throw new IOException("it is not a socket");
      }
      try {
        SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
        throw new IOException("Address already in use");
      } catch (ConnectException abandoned) {
        Files.delete(path);
      }
    } catch (IOException e) {
      throw cannotListen(path, e);
    }
  }

  static void setMode(Path path, int mode) throws IOException {
    Set<PosixFilePermission> permissions = EnumSet.noneOf(PosixFilePermission.class);
    int bit = 0400;
    for (PosixFilePermission permission : PosixFilePermission.values()) {
      if ((mode & bit) != 0) {
        permissions.add(permission);
      }
      bit >>= 1;
    }
    Files.setPosixFilePermissions(path, permissions);
  }

  static void remove(Path path) {
    try {
      Files.deleteIfExists(path);
    } catch (IOException e) {
      LOG.warn("Cannot remove the socket {}: {}", path, e.getMessage());
    }
  }

  static StartupException cannotListen(Path path, Throwable cause) {
    return new StartupException(
        "Cannot listen on " + path + ": " + cause.getMessage() + ". Check the setting unixsocket.",
        cause);
  }
}
