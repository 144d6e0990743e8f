package dev.vesper.type.table;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.memory.Heap;
import dev.vesper.type.Value;

/**
 * How an element of a large value lies in its one array, which changes only while no copy of the
 * value shares it.
 *
 * <pre>
 * MEMBER  member
 * SCORED  member  score:8
 * FIELD   name  value  [expiry:8]  name's length:4, complemented if there is an expiry
 * </pre>
 *
 * The key always comes first.
 */
public enum Layout {
  MEMBER,
  SCORED,
  FIELD;

  private static final int ARRAY_HEADER = 16;

  public int keyLength(byte[] element) {
    if (this == FIELD) {
      int trailer = fieldTrailer(element);
      return trailer < 0 ? ~trailer : trailer;
    }
    return this == SCORED ? element.length - Double.BYTES : element.length;
  }

  public Bytes key(byte[] element) {
    return new Bytes(element, 0, keyLength(element));
  }

  /** Reads both ends of an element. The caller must use the result, or the JIT drops the reads. */
  static int touch(byte[] element) {
    return element.length == 0 ? 0 : element[element.length - 1];
  }

  static long memoryUsage(byte[] element) {
    return (ARRAY_HEADER + Heap.footprint(element.length) + 7L) & -8L;
  }

  public static byte[] scored(Bytes member, double score) {
    byte[] element = new byte[member.length() + Double.BYTES];
    member.copyTo(element, 0);
    setScore(element, score);
    return element;
  }

  public static void setScore(byte[] element, double score) {
    LittleEndian.putLong(element, element.length - Double.BYTES, Double.doubleToRawLongBits(score));
  }

  public static double score(byte[] element) {
    return Double.longBitsToDouble(LittleEndian.getLong(element, element.length - Double.BYTES));
  }

  public static byte[] field(Bytes name, Bytes value, long expireAt) {
    boolean expires = expireAt != Value.NEVER;
    long length = (long) name.length() + value.length() + (expires ? Long.BYTES : 0);
    byte[] element = new byte[Math.toIntExact(length + Integer.BYTES)];
    int end = value.copyTo(element, name.copyTo(element, 0));
    if (expires) {
      LittleEndian.putLong(element, end, expireAt);
    }
    LittleEndian.putInt(element, (int) length, expires ? ~name.length() : name.length());
    return element;
  }

  public static Bytes fieldValue(byte[] element) {
    int start = FIELD.keyLength(element);
    return new Bytes(element, start, fieldValueEnd(element) - start);
  }

  public static int fieldValueEnd(byte[] element) {
    return element.length - Integer.BYTES - (fieldTrailer(element) < 0 ? Long.BYTES : 0);
  }

  public static long fieldExpiry(byte[] element) {
    return fieldTrailer(element) < 0
        ? LittleEndian.getLong(element, element.length - Integer.BYTES - Long.BYTES)
        : Value.NEVER;
  }

  private static int fieldTrailer(byte[] element) {
    return LittleEndian.getInt(element, element.length - Integer.BYTES);
  }
}
