package dev.vesper.bytes;

/** Austin Appleby's MurmurHash2 and MurmurHash64A, on which Redis's saved sketches depend. */
public final class Murmur {
  public static final int M32 = 0x5bd1e995;
  public static final long M64 = 0xc6a4a7935bd1e995L;

  private Murmur() {}

  /** From 0 to 2^32 - 1. */
  public static long hash32(Bytes item, int seed) {
    byte[] bytes = item.array();
    int end = item.offset() + item.length();
    int at = item.offset();
    int hash = seed ^ item.length();
    for (; end - at >= Integer.BYTES; at += Integer.BYTES) {
      int word = LittleEndian.getInt(bytes, at) * M32;
      hash = (hash * M32) ^ ((word ^ (word >>> 24)) * M32);
    }
    if (at < end) {
      hash = (hash ^ (int) tail(bytes, at, end)) * M32;
    }
    hash = (hash ^ (hash >>> 13)) * M32;
    return Integer.toUnsignedLong(hash ^ (hash >>> 15));
  }

  public static long hash64(Bytes item, long seed) {
    byte[] bytes = item.array();
    int end = item.offset() + item.length();
    int at = item.offset();
    long hash = seed ^ (item.length() * M64);
    for (; end - at >= Long.BYTES; at += Long.BYTES) {
      long word = LittleEndian.getLong(bytes, at) * M64;
      hash = (hash ^ ((word ^ (word >>> 47)) * M64)) * M64;
    }
    if (at < end) {
      hash = (hash ^ tail(bytes, at, end)) * M64;
    }
    hash = (hash ^ (hash >>> 47)) * M64;
    return hash ^ (hash >>> 47);
  }

  private static long tail(byte[] bytes, int at, int end) {
    long word = 0;
    while (end > at) {
      word = word << 8 | (bytes[--end] & 0xff);
    }
    return word;
  }
}
