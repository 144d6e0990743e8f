package dev.vesper.resp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The bytes that a decoder has been fed and has not yet consumed. Each is scanned once. */
final class Input {
  private static final int SMALL = 1 << 16;
  private static final int MAX_CAPACITY = Integer.MAX_VALUE - 8;

  private byte[] bytes = new byte[0];
  private int start;
  private int end;

  /** How many bytes from the start are known to end no line. */
  private int scanned;

  int available() {
    return end - start;
  }

  byte first() {
    return bytes[start];
  }

  void append(byte[] more, int offset, int length) {
    if (length > bytes.length - end) {
      int kept = available();
      if (length > MAX_CAPACITY - kept) {
        throw new RespException("more than 2 GB of input is waiting");
      }
      // Room for as much again as is moved keeps the copying linear.
      byte[] larger = new byte[(int) Math.min(MAX_CAPACITY, 2L * kept + length + 512)];
      System.arraycopy(bytes, start, larger, 0, kept);
      bytes = larger;
      start = 0;
      end = kept;
    }
    System.arraycopy(more, offset, bytes, end, length);
    end += length;
  }

  /** Takes a line and its CRLF, or nothing if they have not all arrived. */
  byte @Nullable [] takeLine(int maxLength) {
    while (scanned < available() && bytes[start + scanned] != '\r') {
      if (bytes[start + scanned] == '\n') {
        throw new RespException("LF without CR");
      }
      if (++scanned > maxLength) {
        throw new RespException("line too long");
      }
    }
    return take(scanned);
  }

  /** Takes so many bytes and the CRLF after them, or nothing if they have not all arrived. */
  byte @Nullable [] take(int length) {
    if (available() - 2 < length) {
      return null;
    }
    if (bytes[start + length] != '\r' || bytes[start + length + 1] != '\n') {
      throw new RespException("expected CRLF");
    }
    byte[] taken = Arrays.copyOfRange(bytes, start, start + length);
    start += length + 2;
    scanned = 0;
    if (start == end) {
      start = 0;
      end = 0;
      bytes = bytes.length > SMALL ? new byte[0] : bytes;
    }
    return taken;
  }
}
