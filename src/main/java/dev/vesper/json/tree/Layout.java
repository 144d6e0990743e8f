package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;

/**
 * The packed form of a value: a tag, and then what the tag calls for. It exists only in memory.
 *
 * <pre>
 * 0, 1, 2      null, false, true
 * 3, 4         array, object   length:2  items, or keys and values in turn
 * 5, 6         double, unsigned integer of 2^63 or more   bits:8
 * 7            long string     length:4  UTF-8
 * 8            in a builder, a large value that lies elsewhere   number:4
 * 0x10 + n-1   integer         value:n
 * 0x20 + n-1   short decimal   scale:1  digits:n
 * 0x40 + n     the integer n, below 64
 * 0x80 + n     string          UTF-8:n
 * </pre>
 *
 * Equal scalars have equal bytes. A double of up to 15 digits is kept as those digits, which is
 * shorter than its text and prints without a search for them.
 */
final class Layout {
  static final int NULL = 0;
  static final int FALSE = 1;
  static final int TRUE = 2;
  static final int ARRAY = 3;
  static final int OBJECT = 4;
  static final int DOUBLE = 5;
  static final int UNSIGNED = 6;
  static final int LONG_STRING = 7;
  static final int ELSEWHERE = 8;
  static final int INTEGER = 0x10;
  static final int DECIMAL = 0x20;
  static final int TINY = 0x40;
  static final int STRING = 0x80;

  static final int CONTAINER_HEADER = 3;
  static final int LONGEST_HEADER = 5;
  static final int LONGEST_NUMBER = 10;

  /**
   * The longest container that is packed, and so the most that a step of a path scans or copies.
   */
  static final int MOST_PACKED = 2048;

  private static final double[] POWERS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };

  private Layout() {}

  static int tag(byte[] bytes, int at) {
    return bytes[at] & 0xff;
  }

  static JsonKind kind(int tag) {
    if (tag >= TINY) {
      return tag >= STRING ? JsonKind.STRING : JsonKind.INTEGER;
    }
    return switch (tag) {
      case NULL -> JsonKind.NULL;
      case FALSE, TRUE -> JsonKind.BOOLEAN;
      case ARRAY -> JsonKind.ARRAY;
      case OBJECT -> JsonKind.OBJECT;
      case LONG_STRING -> JsonKind.STRING;
      case DOUBLE -> JsonKind.NUMBER;
      default -> tag >= DECIMAL ? JsonKind.NUMBER : JsonKind.INTEGER;
    };
  }

  /** The position after the value. */
  static int end(byte[] bytes, int at) {
    int tag = tag(bytes, at);
    if (tag >= TINY) {
      return at + 1 + (tag >= STRING ? tag - STRING : 0);
    } else if (tag >= INTEGER) {
      return at + (tag >= DECIMAL ? 3 : 2) + (tag & 7);
    }
    return switch (tag) {
      case ARRAY, OBJECT -> at + CONTAINER_HEADER + LittleEndian.getShort(bytes, at + 1);
      case DOUBLE, UNSIGNED -> at + 1 + Long.BYTES;
      case LONG_STRING -> at + LONGEST_HEADER + LittleEndian.getInt(bytes, at + 1);
      case ELSEWHERE -> at + 1 + Integer.BYTES;
      default -> at + 1;
    };
  }

  /** The position after so many values. */
  static int skip(byte[] bytes, int at, int values) {
    for (int i = 0; i < values; i++) {
      at = end(bytes, at);
    }
    return at;
  }

  static int textStart(byte[] bytes, int at) {
    return at + (bytes[at] == LONG_STRING ? LONGEST_HEADER : 1);
  }

  static Bytes text(byte[] bytes, int at) {
    int start = textStart(bytes, at);
    return new Bytes(bytes, start, end(bytes, at) - start);
  }

  /** An integer's value, or a short decimal's digits. */
  static long digits(byte[] bytes, int at) {
    int tag = tag(bytes, at);
    if (tag >= TINY) {
      return (long) tag - TINY;
    } else if (tag == UNSIGNED) {
      return LittleEndian.getLong(bytes, at + 1);
    }
    int first = at + (tag >= DECIMAL ? 2 : 1);
    int next = first + (tag & 7);
    long value = bytes[next];
    while (next > first) {
      value = value << 8 | (bytes[--next] & 0xff);
    }
    return value;
  }

  static double number(byte[] bytes, int at) {
    int tag = tag(bytes, at);
    if (tag == DOUBLE) {
      return Double.longBitsToDouble(LittleEndian.getLong(bytes, at + 1));
    }
    long digits = digits(bytes, at);
    if (tag == UNSIGNED) {
      return (double) (digits >>> 1 | (digits & 1)) * 2;
    }
    return (tag & ~7) == DECIMAL ? (double) digits / POWERS[bytes[at + 1]] : (double) digits;
  }

  static int stringLength(int textLength) {
    return textLength + (textLength < STRING ? 1 : LONGEST_HEADER);
  }

  // Each of these returns the position after what it wrote.

  static int putContainer(byte[] bytes, int at, boolean isObject, int contentLength) {
    bytes[at] = (byte) (isObject ? OBJECT : ARRAY);
    LittleEndian.putShort(bytes, at + 1, (short) contentLength);
    return at + CONTAINER_HEADER;
  }

  static int putStringHeader(byte[] bytes, int at, int textLength) {
    if (textLength < STRING) {
      bytes[at] = (byte) (STRING + textLength);
      return at + 1;
    }
    bytes[at] = LONG_STRING;
    LittleEndian.putInt(bytes, at + 1, textLength);
    return at + LONGEST_HEADER;
  }

  static int putString(byte[] bytes, int at, Bytes text) {
    return text.copyTo(bytes, putStringHeader(bytes, at, text.length()));
  }

  static int putInteger(byte[] bytes, int at, long value) {
    if (value >= 0 && value < TINY) {
      bytes[at] = (byte) (TINY + value);
      return at + 1;
    }
    return putDigits(bytes, at, INTEGER, at + 1, value);
  }

  static int putDouble(byte[] bytes, int at, double value) {
    double size = Math.abs(value);
    long bits = Double.doubleToRawLongBits(value);
    if (size < 1e15 && bits != Long.MIN_VALUE) {
      int scale = size < 1 ? POWERS.length - 1 : 14;
      while (size * POWERS[scale] >= 1e15) {
        scale--;
      }
      long digits = (long) Math.rint(value * POWERS[scale]);
      if ((double) digits / POWERS[scale] == value) {
        return putDecimal(bytes, at, digits, scale);
      }
    }
    return putBits(bytes, at, DOUBLE, bits);
  }

  /** Up to 15 digits, of which so many follow the point. */
  static int putDecimal(byte[] bytes, int at, long digits, int scale) {
    for (; scale >= 4 && digits % 10_000 == 0; scale -= 4) {
      digits /= 10_000;
    }
    for (; scale > 0 && digits % 10 == 0; scale--) {
      digits /= 10;
    }
    bytes[at + 1] = (byte) scale;
    return putDigits(bytes, at, DECIMAL, at + 2, digits);
  }

  static int putBits(byte[] bytes, int at, int tag, long bits) {
    bytes[at] = (byte) tag;
    LittleEndian.putLong(bytes, at + 1, bits);
    return at + 1 + Long.BYTES;
  }

  private static int putDigits(byte[] bytes, int at, int family, int first, long value) {
    int count = (72 - Long.numberOfLeadingZeros(value ^ (value >> 63))) / 8;
    bytes[at] = (byte) (family + count - 1);
    for (int i = 0; i < count; i++) {
      bytes[first + i] = (byte) (value >> (8 * i));
    }
    return first + count;
  }
}
