package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;

/** Reads the CBOR (RFC 8949) in which Redis 8.8 saves a document, with typed arrays (RFC 8746). */
public final class Cbor {
  private static final int UNSIGNED = 0;
  private static final int NEGATIVE = 1;
  private static final int BYTES = 2;
  private static final int TEXT = 3;
  private static final int ARRAY = 4;
  private static final int MAP = 5;
  private static final int TAG = 6;
  private static final int INDEFINITE = 31;
  private static final int BREAK = 0xff;
  private static final int BF16_TAG = 0x10000;

  private final Bytes in;
  private final JsonBuilder out;
  private int at;

  private Cbor(Bytes in, JsonBuilder out) {
    this.in = in;
    this.out = out;
  }

  /** The value, or a {@link JsonException}. */
  public static JsonNode parse(Bytes bytes, Meter meter) {
    Cbor reader = new Cbor(bytes, new JsonBuilder(bytes.length(), meter));
    reader.value();
    check(reader.at == bytes.length(), "bytes follow the value");
    return reader.out.build();
  }

  private static void check(boolean sound, String fault) {
    if (!sound) {
      throw new JsonException("invalid CBOR: " + fault);
    }
  }

  private long fixed(int count, boolean isLittleEndian) {
    check(count <= in.length() - at, "it ends early");
    long value = 0;
    for (int i = 0; i < count; i++) {
      value = value << 8 | in.at(at + (isLittleEndian ? count - 1 - i : i));
    }
    at += count;
    return value;
  }

  private int head() {
    return (int) fixed(1, false);
  }

  private long argument(int head) {
    int size = head & 31;
    check(size < 28, "an item has no length");
    return size < 24 ? size : fixed(1 << (size - 24), false);
  }

  /** Of things that take at least a byte each. */
  private int count(int head) {
    long count = argument(head);
    check(count >= 0 && count <= in.length() - at, "it ends early");
    return (int) count;
  }

  private void value() {
    int head = head();
    switch (head >> 5) {
      case UNSIGNED -> out.unsigned(argument(head));
      case NEGATIVE -> {
        long value = argument(head);
        check(value >= 0, "an integer is out of range");
        out.integer(-1 - value);
      }
      case BYTES -> check(false, "bytes without a type");
      case TEXT -> out.string(text(head));
      case ARRAY, MAP -> container(head);
      case TAG -> typedArray(argument(head));
      default -> simple(head & 31);
    }
  }

  private Bytes text(int head) {
    check(head >> 5 == TEXT, "a key is not text");
    int length = count(head);
    at += length;
    Bytes text = in.slice(at - length, at);
    check(JsonText.isUtf8(text), "text is not UTF-8");
    return text;
  }

  private void container(int head) {
    boolean isObject = head >> 5 == MAP;
    int count = (head & 31) == INDEFINITE ? -1 : count(head);
    out.begin(isObject);
    int entries = 0;
    for (; count < 0 ? !takesBreak() : entries < count; entries++) {
      if (isObject) {
        out.key(text(head()));
      }
      value();
    }
    out.end(entries);
  }

  private boolean takesBreak() {
    boolean isBreak = head() == BREAK;
    at -= isBreak ? 0 : 1;
    return isBreak;
  }

  private void simple(int code) {
    switch (code) {
      case 20 -> out.constant(Layout.FALSE);
      case 21 -> out.constant(Layout.TRUE);
      case 22 -> out.constant(Layout.NULL);
      case 25, 26, 27 -> out.number(floating(1 << (code - 24), false));
      default -> check(false, "a value that JSON does not have");
    }
  }

  private double floating(int width, boolean isLittleEndian) {
    long bits = fixed(width, isLittleEndian);
    if (width > 2) {
      return width == 4 ? Float.intBitsToFloat((int) bits) : Double.longBitsToDouble(bits);
    }
    int exponent = (int) (bits >> 10) & 31;
    check(exponent < 31, "a number is not finite");
    double size =
        Math.scalb(
            (double) ((bits & 1023) + (exponent == 0 ? 0 : 1024)), Math.max(exponent, 1) - 25);
    return (bits & 0x8000) == 0 ? size : -size;
  }

  /** The tag's bits are 010, float, signed, little-endian, and two for the width. */
  private void typedArray(long tag) {
    boolean isBrain = tag == BF16_TAG;
    check(isBrain || (tag >= 64 && tag <= 86 && tag != 76 && tag != 83), "an unknown tag");
    boolean isFloat = (tag & 16) != 0;
    int width = isBrain ? 2 : (isFloat ? 2 : 1) << (int) (tag & 3);
    boolean isLittleEndian = isBrain || (tag & 4) != 0;
    int head = head();
    check(head >> 5 == BYTES, "a typed array has no bytes");
    int length = count(head);
    check(length % width == 0, "a typed array ends within a number");
    out.begin(false);
    for (int i = 0; i < length / width; i++) {
      if (isBrain) {
        out.number(Precision.FP32.round(Float.intBitsToFloat((int) fixed(2, true) << 16)));
      } else if (isFloat) {
        out.number(
            (width == 8 ? Precision.FP64 : Precision.FP32).round(floating(width, isLittleEndian)));
      } else if ((tag & 8) != 0) {
        int spare = 64 - 8 * width;
        out.integer((fixed(width, isLittleEndian) << spare) >> spare);
      } else {
        out.unsigned(fixed(width, isLittleEndian));
      }
    }
    out.end(length / width);
  }
}
