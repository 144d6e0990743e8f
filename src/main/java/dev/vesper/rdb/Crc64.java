package dev.vesper.rdb;

import dev.vesper.bytes.LittleEndian;

/** CRC-64/Jones, reflected and starting from zero, eight bytes at a step. */
final class Crc64 {
  private static final long POLYNOMIAL = 0x95ac9329ac4bc9b5L;

  /** At {@code 256 * n + b}, the checksum of the byte b followed by n zeros. */
  private static final long[] TABLE = new long[8 * 256];

  static {
    for (int i = 0; i < TABLE.length; i++) {
      long crc = i < 256 ? i : TABLE[i - 256];
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc >>> 1) ^ (-(crc & 1) & POLYNOMIAL);
      }
      TABLE[i] = crc;
    }
  }

  private Crc64() {}

  static long update(long crc, byte[] array, int offset, int length) {
    int at = offset;
    int end = offset + length;
    for (; at <= end - 8; at += 8) {
      long word = crc ^ LittleEndian.getLong(array, at);
      crc =
          lookUp(word, 0)
              ^ lookUp(word, 1)
              ^ lookUp(word, 2)
              ^ lookUp(word, 3)
              ^ lookUp(word, 4)
              ^ lookUp(word, 5)
              ^ lookUp(word, 6)
              ^ lookUp(word, 7);
    }
    for (; at < end; at++) {
      crc = TABLE[(int) (crc ^ array[at]) & 0xff] ^ (crc >>> 8);
    }
    return crc;
  }

  private static long lookUp(long word, int index) {
    return TABLE[256 * (7 - index) + ((int) (word >>> (8 * index)) & 0xff)];
  }
}
