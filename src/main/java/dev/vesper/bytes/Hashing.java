package dev.vesper.bytes;

import static dev.vesper.bytes.LittleEndian.getInt;
import static dev.vesper.bytes.LittleEndian.getLong;

import java.util.concurrent.ThreadLocalRandom;

/**
 * The hash function of every table that holds users' bytes.
 *
 * <p>Sixteen bytes at a time go through a 64 by 64 bit multiplication whose halves are folded
 * together. Both factors are masked with secrets drawn when the process starts, so a client cannot
 * zero one of them or work out keys that collide.
 */
public final class Hashing {
  private static final long SECRET_A;
  private static final long SECRET_B;
  private static final long SECRET_C;

  static {
    byte[] random = Entropy.bytes(3 * Long.BYTES);
    SECRET_A = getLong(random, 0);
    SECRET_B = getLong(random, Long.BYTES);
    SECRET_C = getLong(random, 2 * Long.BYTES);
  }

  private Hashing() {}

  /**
   * A seed for one table. Tables that shared an order would pile up each other's keys when one is
   * filled by walking another.
   */
  public static long newSeed() {
    return ThreadLocalRandom.current().nextLong();
  }

  public static long hash(Bytes bytes, long seed) {
    return hash(bytes.array(), bytes.offset(), bytes.length(), seed);
  }

  public static long hash(byte[] array, int offset, int length, long seed) {
    long state = seed ^ SECRET_B;
    int end = offset + length;
    long first = 0;
    long last = 0;
    if (length >= 8) {
      int at = offset;
      for (; end - at > 16; at += 16) {
        state = fold(getLong(array, at) ^ SECRET_A, getLong(array, at + 8) ^ state) ^ SECRET_B;
      }
      first = getLong(array, Math.min(at, end - 8));
      last = getLong(array, end - 8);
    } else if (length >= 4) {
      first = getInt(array, offset);
      last = getInt(array, end - 4);
    } else if (length > 0) {
      first = (array[offset] & 0xffL) << 8 | (array[offset + length / 2] & 0xffL);
      last = array[end - 1];
    }
    return fold(fold(first ^ SECRET_A, last ^ state) ^ SECRET_C, 0x9e3779b97f4a7c15L + 2L * length);
  }

  private static long fold(long a, long b) {
    return a * b ^ Math.multiplyHigh(a, b);
  }
}
