package dev.vesper.keyspace;

import static dev.vesper.bytes.LittleEndian.getInt;
import static dev.vesper.bytes.LittleEndian.getLong;
import static dev.vesper.bytes.LittleEndian.putInt;
import static dev.vesper.bytes.LittleEndian.putLong;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Value;

/**
 * The layout of one key in a page.
 *
 * <pre>
 * header (8 bytes) | key | expiry (8 bytes, if any) | packed value, or object number (4 bytes)
 *
 * header bits  63..58  kind: 0 a free slot, 63 an object, else a number from Packings
 *              57      has an expiry
 *              56      snapshot parity
 *              55..32  access clock
 *              31..0   packed: value length (16), key length (16); object: key length
 * </pre>
 */
final class Entry {
  static final int HEADER = 8;
  static final int OBJECT_NUMBER = 4;
  static final int ACCESS_MASK = 0xffffff;
  static final int MOST_PACKINGS = 62;
  static final long PARITY = 1L << 56;

  private static final long HAS_EXPIRY = 1L << 57;
  private static final int KIND_SHIFT = 58;
  private static final long OBJECT = MOST_PACKINGS + 1;

  private Entry() {}

  static long header(byte[] page, int at) {
    return getLong(page, at);
  }

  static void setHeader(byte[] page, int at, long header) {
    putLong(page, at, header);
  }

  static boolean isFree(long header) {
    return header >>> KIND_SHIFT == 0;
  }

  static boolean isObject(long header) {
    return header >>> KIND_SHIFT == OBJECT;
  }

  static boolean hasExpiry(long header) {
    return (header & HAS_EXPIRY) != 0;
  }

  static int access(long header) {
    return (int) (header >>> 32) & ACCESS_MASK;
  }

  static long withAccess(long header, int access) {
    return (header & ~((long) ACCESS_MASK << 32)) | (long) access << 32;
  }

  static int keyLength(long header) {
    return isObject(header) ? (int) header : (int) header & 0xffff;
  }

  static int valueLength(long header) {
    return isObject(header) ? OBJECT_NUMBER : (int) header >>> 16;
  }

  /** Where the value begins, from the start of the entry. */
  static int valueOffset(long header) {
    return HEADER + keyLength(header) + (hasExpiry(header) ? Long.BYTES : 0);
  }

  static int size(long header) {
    return valueOffset(header) + valueLength(header);
  }

  static long size(Bytes key, long expireAt, int valueLength) {
    return (long) HEADER + key.length() + (expireAt == Value.NEVER ? 0 : Long.BYTES) + valueLength;
  }

  static long packedHeader(int kind, Bytes key, long expireAt, int valueLength) {
    long lengths = (long) valueLength << 16 | key.length();
    return (long) kind << KIND_SHIFT | expiryFlag(expireAt) | lengths;
  }

  static long objectHeader(Bytes key, long expireAt) {
    return OBJECT << KIND_SHIFT | expiryFlag(expireAt) | key.length();
  }

  private static long expiryFlag(long expireAt) {
    return expireAt == Value.NEVER ? 0 : HAS_EXPIRY;
  }

  static boolean hasKey(byte[] page, int at, Bytes key) {
    return key.equalsRange(page, at + HEADER, keyLength(header(page, at)));
  }

  static Bytes key(byte[] page, int at) {
    return new Bytes(page, at + HEADER, keyLength(header(page, at)));
  }

  static long expireAt(byte[] page, int at) {
    long header = header(page, at);
    return hasExpiry(header) ? getLong(page, at + HEADER + keyLength(header)) : Value.NEVER;
  }

  /** Writes the expiry, if the header has room for one. */
  static void setExpireAt(byte[] page, int at, long header, long expireAt) {
    if (hasExpiry(header)) {
      putLong(page, at + HEADER + keyLength(header), expireAt);
    }
  }

  static int objectNumber(byte[] page, int at) {
    return getInt(page, at + valueOffset(header(page, at)));
  }

  static void setObjectNumber(byte[] page, int at, long header, int number) {
    putInt(page, at + valueOffset(header), number);
  }

  /** A view of a packed value, which may grow to the end of the slot. */
  static Value view(Packings packings, byte[] page, int at, int slotSize) {
    long header = header(page, at);
    int offset = valueOffset(header);
    int kind = (int) (header >>> KIND_SHIFT);
    return packings.view(kind, page, at + offset, valueLength(header), slotSize - offset);
  }
}
