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

  /** A long string takes many short loops, which the JIT compiles sooner than one long one. */
  private static final int BLOCK = 16 * 1024;

  /** How many running counts a long string is counted into. */
  private static final int LANES = 512;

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
    int step = LANES * Integer.SIZE;
    if (to - at >= 8L * step) {
      int[] lanes = new int[LANES];
      for (; to - at >= step; at += step) {
        countInto(lanes, bytes.array(), bytes.offset() + (int) (at >> 3));
      }
      for (int lane : lanes) {
        count += lane;
      }
    }
    for (; to - at >= Long.SIZE; at += Long.SIZE) {
      count += Long.bitCount(LittleEndian.getLong(bytes.array(), bytes.offset() + (int) (at >> 3)));
    }
    return count + Long.bitCount(get(bytes, at, (int) (to - at)));
  }

  /** Java 17 vectorises the count of an int's bits, but not that of a long's, nor one total. */
  private static void countInto(int[] lanes, byte[] array, int offset) {
    for (int i = 0; i < lanes.length; i++) {
      lanes[i] += Integer.bitCount(LittleEndian.getInt(array, offset + i * Integer.BYTES));
    }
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

  /**
   * Fills the target, which may be one of the first two sources, and is as long as the longest.
   * Shorter ones are padded with zeros.
   */
  public static void combine(Operation operation, List<Bytes> sources, Bytes target) {
    // The JIT vectorises a loop over several arrays only if they share an index.
    byte[] result = target.offset() == 0 ? target.array() : new byte[target.length()];
    Bytes left = aligned(sources.get(0));
    if (operation == Operation.NOT) {
      left = combine(operation, left, left, result);
    }
    for (Bytes source : sources.subList(1, sources.size())) {
      left = combine(operation, left, aligned(source), result);
    }
    if (left.array() != target.array() || target.offset() != 0) {
      left.copyTo(target.array(), target.offset());
    }
  }

  /** A blob would keep its array, and all the sources would be on the heap at once. */
  private static Bytes aligned(Bytes bytes) {
    return bytes.offset() == 0 && !bytes.isOffHeap() ? bytes : bytes.copy();
  }

  private static Bytes combine(Operation operation, Bytes left, Bytes right, byte[] result) {
    int common = Math.min(left.length(), right.length());
    for (int from = 0, to; from < common; from = to) {
      to = from + Math.min(BLOCK, common - from);
      switch (operation) {
        case AND -> and(left.array(), right.array(), result, from, to);
        case OR -> or(left.array(), right.array(), result, from, to);
        case XOR -> xor(left.array(), right.array(), result, from, to);
        case NOT -> not(left.array(), result, from, to);
      }
    }
    Bytes longer = left.length() > common ? left : right;
    if (operation == Operation.AND) {
      Arrays.fill(result, common, longer.length(), (byte) 0);
    } else {
      System.arraycopy(longer.array(), common, result, common, longer.length() - common);
    }
    return new Bytes(result, 0, longer.length());
  }

  private static void and(byte[] left, byte[] right, byte[] result, int from, int to) {
    for (int i = from; i < to; i++) {
      result[i] = (byte) (left[i] & right[i]);
    }
  }

  private static void or(byte[] left, byte[] right, byte[] result, int from, int to) {
    for (int i = from; i < to; i++) {
      result[i] = (byte) (left[i] | right[i]);
    }
  }

  private static void xor(byte[] left, byte[] right, byte[] result, int from, int to) {
    for (int i = from; i < to; i++) {
      result[i] = (byte) (left[i] ^ right[i]);
    }
  }

  private static void not(byte[] source, byte[] result, int from, int to) {
    for (int i = from; i < to; i++) {
      result[i] = (byte) ~source[i];
    }
  }

  private static int bit(Bytes bytes, long at) {
    return at >> 3 < bytes.length() ? bytes.at((int) (at >> 3)) >> (7 - (at & 7)) & 1 : 0;
  }
}
