package dev.vesper.bytes;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.SecureRandom;
import java.util.HexFormat;

/** Bytes that nobody can guess. */
public final class Entropy {
  private Entropy() {}

  /** From the kernel where that can be asked, as Java's own source is slow to start. */
  public static byte[] bytes(int count) {
    byte[] bytes = new byte[count];
    try (InputStream kernel = new FileInputStream("/dev/urandom")) {
      if (File.separatorChar == '/' && kernel.readNBytes(bytes, 0, count) == count) {
        return bytes;
      }
    } catch (IOException none) {
      // Java knows this system's way.
    }
    new SecureRandom().nextBytes(bytes);
    return bytes;
  }

  /** So many bytes, as two hexadecimal digits each. */
  public static String hex(int count) {
    return HexFormat.of().formatHex(bytes(count));
  }
}
