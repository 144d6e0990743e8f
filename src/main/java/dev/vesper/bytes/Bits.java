package dev.vesper.bytes;

/**
 * A string as a row of bits. Bit 0 is the highest of the first byte, and past the end all are 0.
 */
public final class Bits {
  private Bits() {}

  /** The unsigned number in up to 64 bits. */
  public static long get(Bytes bytes, long from, int width) {
    long value = 0;
    for (long at = from; at < from + width; at++) {
      value = value << 1 | bit(bytes, at);
    }
    return value;
  }

  /** Writes the lowest bits of the value in place. The bytes must be long enough. */
  public static void set(Bytes bytes, long from, int width, long value) {
    for (int i = 0; i < width; i++) {
      long at = from + i;
      int index = bytes.offset() + (int) (at >> 3);
      int mask = 0x80 >> (at & 7);
      int old = bytes.array()[index];
      bytes.array()[index] =
          (byte) ((value >>> (width - 1 - i) & 1) == 0 ? old & ~mask : old | mask);
    }
  }

  /** How many bits are set from one position up to, but not including, another. */
  public static long count(Bytes bytes, long from, long to) {
    long count = 0;
    for (long at = from; at < to; ) {
      boolean whole = isWholeWord(at, to);
      count += whole ? Long.bitCount(word(bytes, at)) : bit(bytes, at);
      at += whole ? Long.SIZE : 1;
    }
    return count;
  }

  /** The first position in such a range that has this bit, or -1. */
  public static long find(Bytes bytes, int bit, long from, long to) {
    long without = bit == 0 ? -1 : 0;
    for (long at = from; at < to; ) {
      if (isWholeWord(at, to) && word(bytes, at) == without) {
        at += Long.SIZE;
      } else if (bit(bytes, at) == bit) {
        return at;
      } else {
        at++;
      }
    }
    return -1;
  }

  private static boolean isWholeWord(long at, long to) {
    return (at & 7) == 0 && to - at >= Long.SIZE;
  }

  private static long word(Bytes bytes, long at) {
    return LittleEndian.getLong(bytes.array(), bytes.offset() + (int) (at >> 3));
  }

  private static int bit(Bytes bytes, long at) {
    return at >> 3 < bytes.length() ? bytes.at((int) (at >> 3)) >> (7 - (at & 7)) & 1 : 0;
  }
}
