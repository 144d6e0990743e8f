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
 * header | key | expiry (8 bytes, if any) | packed value, or object number (4 bytes)
 *
 * header bits  0       is short
 *              1       has an expiry
 *              2       snapshot parity
 *              3..26   access clock
 *
 * short, 5 bytes: a string of up to 127 bytes under a key of up to 63, as most are
 *              27..32  key length
 *              33..39  value length
 *
 * long, 8 bytes
 *              27..31  kind: 0 a free slot, 31 an object, else a number from Packings
 *              32..63  packed: key length (16), value length (16); object: key length;
 *                      free: the next free slot
 * </pre>
 *
 * A header is always read as 8 bytes. What follows a short one is then in it, and is ignored.
 */
final class Entry {
  /** The longer of the two. */
  static final int HEADER = 8;

  static final int ACCESS_MASK = 0xffffff;
  static final int MOST_PACKINGS = 30;
  static final long PARITY = 1L << 2;

  private static final int SHORT_HEADER = 5;
  private static final int OBJECT_NUMBER = 4;
  private static final long IS_SHORT = 1L;
  private static final long HAS_EXPIRY = 1L << 1;
  private static final int ACCESS_SHIFT = 3;
  private static final int KIND_SHIFT = 27;
  private static final int SHORT_VALUE_SHIFT = 33;
  private static final int LONGEST_SHORT_KEY = 63;
  private static final int LONGEST_SHORT_VALUE = 127;
  private static final long OBJECT = (MOST_PACKINGS + 1L) << KIND_SHIFT;

  /** The bits that tell an entry's kind. */
  private static final long FORM = OBJECT | IS_SHORT;

  private Entry() {}

  static long header(byte[] page, int at) {
    return getLong(page, at);
  }

  /** All 8 bytes are written, since the next read would have to wait for a narrower write. */
  static void setHeader(byte[] page, int at, long header) {
    long beyond = isShort(header) ? -1L << (SHORT_HEADER * Byte.SIZE) : 0;
    putLong(page, at, (header & ~beyond) | (getLong(page, at) & beyond));
  }

  static long freeHeader(int nextFree) {
    return (long) nextFree << Integer.SIZE;
  }

  static int nextFree(long header) {
    return (int) (header >>> Integer.SIZE);
  }

  static boolean isFree(long header) {
    return (header & FORM) == 0;
  }

  static boolean isObject(long header) {
    return (header & FORM) == OBJECT;
  }

  private static boolean isShort(long header) {
    return (header & IS_SHORT) != 0;
  }

  static boolean hasExpiry(long header) {
    return (header & HAS_EXPIRY) != 0;
  }

  static int access(long header) {
    return (int) header >>> ACCESS_SHIFT & ACCESS_MASK;
  }

  static long withAccess(long header, int access) {
    return (header & ~((long) ACCESS_MASK << ACCESS_SHIFT)) | (long) access << ACCESS_SHIFT;
  }

  /** Where the key begins, from the start of the entry. */
  static int keyOffset(long header) {
    return isShort(header) ? SHORT_HEADER : HEADER;
  }

  static int keyLength(long header) {
    if (isShort(header)) {
      return (int) (header >>> KIND_SHIFT) & LONGEST_SHORT_KEY;
    }
    int lengths = (int) (header >>> Integer.SIZE);
    return isObject(header) ? lengths : lengths & 0xffff;
  }

  static int valueLength(long header) {
    if (isShort(header)) {
      return (int) (header >>> SHORT_VALUE_SHIFT) & LONGEST_SHORT_VALUE;
    }
    return isObject(header) ? OBJECT_NUMBER : (int) (header >>> 48);
  }

  private static int keyEnd(long header) {
    return keyOffset(header) + keyLength(header);
  }

  /** Where the value begins, from the start of the entry. */
  static int valueOffset(long header) {
    return keyEnd(header) + (hasExpiry(header) ? Long.BYTES : 0);
  }

  static int size(long header) {
    return valueOffset(header) + valueLength(header);
  }

  /** The size with a long header. */
  static long size(Bytes key, long expireAt, int valueLength) {
    return (long) HEADER + key.length() + (expireAt == Value.NEVER ? 0 : Long.BYTES) + valueLength;
  }

  static long packedHeader(int kind, Bytes key, long expireAt, int valueLength) {
    if (kind == Packings.STRING
        && key.length() <= LONGEST_SHORT_KEY
        && valueLength <= LONGEST_SHORT_VALUE) {
      long lengths = (long) valueLength << SHORT_VALUE_SHIFT | (long) key.length() << KIND_SHIFT;
      return lengths | expiryFlag(expireAt) | IS_SHORT;
    }
    long lengths = (long) valueLength << 16 | key.length();
    return lengths << Integer.SIZE | (long) kind << KIND_SHIFT | expiryFlag(expireAt);
  }

  static long objectHeader(Bytes key, long expireAt) {
    return (long) key.length() << Integer.SIZE | OBJECT | expiryFlag(expireAt);
  }

  private static long expiryFlag(long expireAt) {
    return expireAt == Value.NEVER ? 0 : HAS_EXPIRY;
  }

  static boolean hasKey(byte[] page, int at, Bytes key) {
    long header = header(page, at);
    return key.equalsRange(page, at + keyOffset(header), keyLength(header));
  }

  static Bytes key(byte[] page, int at) {
    long header = header(page, at);
    return new Bytes(page, at + keyOffset(header), keyLength(header));
  }

  static long expireAt(byte[] page, int at) {
    long header = header(page, at);
    return hasExpiry(header) ? getLong(page, at + keyEnd(header)) : Value.NEVER;
  }

  /** Writes the expiry, if the header has room for one. */
  static void setExpireAt(byte[] page, int at, long header, long expireAt) {
    if (hasExpiry(header)) {
      putLong(page, at + keyEnd(header), expireAt);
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
    int kind = isShort(header) ? Packings.STRING : (int) header >>> KIND_SHIFT;
    return packings.view(kind, page, at + offset, valueLength(header), slotSize - offset);
  }
}
