package dev.vesper.bytes;

import java.util.Arrays;
import java.util.List;

/**
 * A string as a row of bits. Bit 0 is the highest of the first byte, and past the end all are 0.
 */
public final class Bits {
  /** How strings are combined, bit by bit. */
  public enum Operation {
    AND,
    OR,
    XOR,
    NOT
  }

  /** Long strings go through loops of this many bytes, which stay in the processor's cache. */
  private static final int BLOCK = 4096;

  private Bits() {}

  /** The unsigned number in up to 64 bits. */
  public static long get(Bytes bytes, long from, int width) {
    long value = 0;
    for (long at = from, end = from + width; at < end; ) {
      int taken = (int) Math.min(Byte.SIZE - (at & 7), end - at);
      int whole = at >> 3 < bytes.length() ? bytes.at((int) (at >> 3)) : 0;
      at += taken;
      value = value << taken | (whole >> (-at & 7) & ((1 << taken) - 1));
    }
    return value;
  }

  /** Writes the lowest bits of the value in place. The bytes must be long enough. */
  public static void set(Bytes bytes, long from, int width, long value) {
    byte[] array = bytes.array();
    for (long at = from, end = from + width; at < end; ) {
      int taken = (int) Math.min(Byte.SIZE - (at & 7), end - at);
      int index = bytes.offset() + (int) (at >> 3);
      at += taken;
      int mask = ((1 << taken) - 1) << (-at & 7);
      int bits = (int) (value >>> (end - at)) << (-at & 7);
      array[index] = (byte) ((array[index] & ~mask) | (bits & mask));
    }
  }

  /** How many bits are set from one position up to, but not including, another. */
  public static long count(Bytes bytes, long from, long to) {
    if (to <= from) {
      return 0;
    }
    int head = (int) Math.min(-from & 7, to - from);
    long count = Long.bitCount(get(bytes, from, head));
    long at = from + head;
    while (to - at >= Long.SIZE) {
      int words = (int) Math.min((to - at) / Long.SIZE, BLOCK / Long.BYTES);
      count += countWords(bytes.array(), bytes.offset() + (int) (at >> 3), words);
      at += (long) words * Long.SIZE;
    }
    return count + Long.bitCount(get(bytes, at, (int) (to - at)));
  }

  private static int countWords(byte[] array, int offset, int words) {
    int count = 0;
    for (int i = 0; i < words; i++) {
      count += Long.bitCount(LittleEndian.getLong(array, offset + i * Long.BYTES));
    }
    return count;
  }

  /** The first position in such a range that has this bit, or -1. */
  public static long find(Bytes bytes, int bit, long from, long to) {
    for (long at = from; at < to; at++) {
      if ((at & 7) == 0 && to - at >= Long.SIZE && get(bytes, at, Byte.SIZE) == (bit ^ 1) * 0xffL) {
        // Comparing the bytes with their own neighbours finds the end of a run at vector speed.
        byte[] array = bytes.array();
        int first = bytes.offset() + (int) (at >> 3);
        int last = bytes.offset() + (int) (to >> 3) - 1;
        int same = Arrays.mismatch(array, first, last, array, first + 1, last + 1);
        at += ((same < 0 ? last - first : same) + 1L) * Byte.SIZE - 1;
      } else if (bit(bytes, at) == bit) {
        return at;
      }
    }
    return -1;
  }

  /** Fills the target, which may be one of the sources. Shorter ones are padded with zeros. */
  public static void combine(Operation operation, List<Bytes> sources, Bytes target) {
    // The JIT vectorises a loop over two arrays only if they share an index, hence the copies.
    byte[] result = new byte[Math.min(BLOCK, target.length())];
    byte[] operand = new byte[result.length];
    for (int at = 0, length; at < target.length(); at += length) {
      length = Math.min(BLOCK, target.length() - at);
      load(sources.get(0), at, result);
      if (operation == Operation.NOT) {
        Arrays.fill(operand, (byte) -1);
        xor(result, operand);
      }
      for (int i = 1; i < sources.size(); i++) {
        load(sources.get(i), at, operand);
        switch (operation) {
          case AND -> and(result, operand);
          case OR -> or(result, operand);
          default -> xor(result, operand);
        }
      }
      System.arraycopy(result, 0, target.array(), target.offset() + at, length);
    }
  }

  private static void load(Bytes source, int from, byte[] block) {
    int count = Math.max(0, Math.min(block.length, source.length() - from));
    if (count > 0) {
      source.slice(from, from + count).copyTo(block, 0);
    }
    Arrays.fill(block, count, block.length, (byte) 0);
  }

  private static void and(byte[] result, byte[] operand) {
    for (int i = 0; i < result.length; i++) {
      result[i] &= operand[i];
    }
  }

  private static void or(byte[] result, byte[] operand) {
    for (int i = 0; i < result.length; i++) {
      result[i] |= operand[i];
    }
  }

  private static void xor(byte[] result, byte[] operand) {
    for (int i = 0; i < result.length; i++) {
      result[i] ^= operand[i];
    }
  }

  private static int bit(Bytes bytes, long at) {
    return at >> 3 < bytes.length() ? bytes.at((int) (at >> 3)) >> (7 - (at & 7)) & 1 : 0;
  }
}
