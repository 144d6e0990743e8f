package dev.vesper.type.pack;

import static dev.vesper.bytes.LittleEndian.getInt;
import static dev.vesper.bytes.LittleEndian.getLong;
import static dev.vesper.bytes.LittleEndian.getShort;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;

/**
 * The encoding of one entry of a listpack: a body, then the body's length.
 *
 * <pre>
 * 0xxxxxxx                 integer of 7 bits
 * 10xxxxxx text            string of up to 63 bytes
 * 110xxxxx xxxxxxxx        signed integer of 13 bits
 * 1110xxxx xxxxxxxx text   string of up to 4,095 bytes
 * F0 length:4 text         any string
 * F1, F2, F3, F4 number    signed integer of 2, 3, 4 or 8 bytes
 * </pre>
 *
 * The length after the body is read from its end: seven bits to a byte, lowest last, with the top
 * bit set where more come before.
 */
final class ListPackEntry {
  static final int SHORT_STRING = 0x80;
  static final int SHORT_STRING_LIMIT = 64;
  private static final int INT_13 = 0xc0;
  private static final int MEDIUM_STRING = 0xe0;
  private static final int LONG_STRING = 0xf0;
  private static final int INT_16 = 0xf1;
  private static final int INT_24 = 0xf2;
  private static final int INT_32 = 0xf3;
  private static final int INT_64 = 0xf4;

  private ListPackEntry() {}

  static int size(byte[] array, int at) {
    int tag = array[at] & 0xff;
    if (tag < INT_13) {
      return tag < SHORT_STRING ? 2 : tag - SHORT_STRING + 2;
    }
    return withTrailer(bodySize(array, at));
  }

  private static int bodySize(byte[] array, int at) {
    int tag = array[at] & 0xff;
    int header = headerSize(tag);
    return isInteger(tag) ? header : header + stringLength(array, at);
  }

  /** The bytes before a string's text, or all of an integer's body. */
  private static int headerSize(int tag) {
    if (tag < LONG_STRING) {
      return tag < INT_13 ? 1 : 2;
    }
    return switch (tag) {
      case INT_16 -> 3;
      case INT_24 -> 4;
      case INT_64 -> 9;
      default -> 5;
    };
  }

  private static int withTrailer(int body) {
    // The bounds from the second on are one short of a power of 128 in the format itself.
    return body
        + (body < 128 ? 1 : body < 16383 ? 2 : body < 2097151 ? 3 : body < 268435455 ? 4 : 5);
  }

  /** At these bounds the length begins with a zero, which Redis 8.8 and Valkey 9.1 leave out. */
  private static boolean hasTwoForms(int body) {
    return body == 16383 || body == 2097151 || body == 268435455;
  }

  static boolean hasTwoForms(byte[] array, int at) {
    return hasTwoForms(bodySize(array, at));
  }

  /** The size of the entry that ends just before the index. */
  static int sizeBefore(byte[] array, int end) {
    int body = 0;
    int shift = 0;
    int part;
    do {
      part = array[--end];
      body |= (part & 127) << shift;
      shift += 7;
    } while (part < 0);
    return withTrailer(body);
  }

  static boolean isInteger(int tag) {
    return tag < SHORT_STRING || (tag >= INT_13 && tag < MEDIUM_STRING) || tag > LONG_STRING;
  }

  static long integer(byte[] array, int at) {
    int tag = array[at] & 0xff;
    if (tag < SHORT_STRING) {
      return tag;
    }
    return switch (tag) {
      case INT_16 -> getShort(array, at + 1);
      case INT_24 -> getInt(array, at) >> 8;
      case INT_32 -> getInt(array, at + 1);
      case INT_64 -> getLong(array, at + 1);
      default -> ((tag << 27) >> 19) | (array[at + 1] & 0xff);
    };
  }

  static Bytes string(byte[] array, int at) {
    return new Bytes(array, at + headerSize(array[at] & 0xff), stringLength(array, at));
  }

  private static int stringLength(byte[] array, int at) {
    int tag = array[at] & 0xff;
    if (tag < INT_13) {
      return tag - SHORT_STRING;
    }
    return tag == LONG_STRING ? getInt(array, at + 1) : ((tag & 15) << 8) | (array[at + 1] & 0xff);
  }

  static int sizeOfInteger(long number) {
    return headerSize(integerTag(number)) + 1;
  }

  static int sizeOfString(int length) {
    return withTrailer(headerSize(stringTag(length)) + length);
  }

  /** The first byte of the shortest entry for the number. */
  static int integerTag(long number) {
    if (number >= 0 && number < 128) {
      return (int) number;
    }
    int bits = Long.SIZE + 1 - Long.numberOfLeadingZeros(number < 0 ? ~number : number);
    if (bits <= 13) {
      return INT_13 | ((int) (number >> 8) & 31);
    }
    return bits <= 16 ? INT_16 : bits <= 24 ? INT_24 : bits <= 32 ? INT_32 : INT_64;
  }

  /** The first byte of the shortest entry for a string of the length. */
  static int stringTag(int length) {
    if (length < SHORT_STRING_LIMIT) {
      return SHORT_STRING | length;
    }
    return length < 4096 ? MEDIUM_STRING | (length >> 8) : LONG_STRING;
  }

  static void write(long number, byte[] array, int at) {
    int body = writeHeader(integerTag(number), number, array, at);
    array[at + body] = (byte) body;
  }

  static void write(Bytes text, byte[] array, int at) {
    int header = writeHeader(stringTag(text.length()), text.length(), array, at);
    int trailer = text.copyTo(array, at + header);
    int rest = trailer - at;
    for (int i = at + withTrailer(rest) - 1; i > trailer; i--, rest >>>= 7) {
      array[i] = (byte) (rest | 128);
    }
    array[trailer] = (byte) rest;
  }

  private static int writeHeader(int tag, long number, byte[] array, int at) {
    int size = headerSize(tag);
    array[at] = (byte) tag;
    for (int i = 1; i < size; i++, number >>= 8) {
      array[at + i] = (byte) number;
    }
    return size;
  }

  /** The size of the entry in untrusted bytes, or zero unless it is whole before {@code end}. */
  static int soundSize(byte[] array, int at, int end) {
    int tag = array[at] & 0xff;
    int room = end - at - headerSize(tag);
    if (tag > INT_64 || room <= 0) {
      return 0;
    }
    if (!isInteger(tag) && Integer.compareUnsigned(stringLength(array, at), room) >= 0) {
      return 0;
    }
    int body = bodySize(array, at);
    int size = withTrailer(body);
    if (hasTwoForms(body) && array[at + body] != 0) {
      size--;
    }
    if (size < 0 || size > end - at) {
      return 0;
    }
    int rest = body;
    for (int i = at + size - 1; i > at + body; i--, rest >>>= 7) {
      if (array[i] != (byte) (rest | 128)) {
        return 0;
      }
    }
    return array[at + body] == rest ? size : 0;
  }

  /** Whether a sound entry is written as {@link #write} would, which searching relies on. */
  static boolean isCanonical(byte[] array, int at) {
    int tag = array[at] & 0xff;
    if (isInteger(tag)) {
      return tag == integerTag(integer(array, at));
    }
    Bytes text = string(array, at);
    return tag == stringTag(text.length()) && !Integers.isInteger(text);
  }
}
