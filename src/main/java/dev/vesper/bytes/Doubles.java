package dev.vesper.bytes;

import java.util.Arrays;

/** Doubles as Redis reads and prints them. */
public final class Doubles {
  /** The most bytes that {@link #write} takes. */
  public static final int MAX_LENGTH = 32;

  /** Up to this many digits, both the digits and their power of ten are exact doubles. */
  private static final int EXACT_DIGITS = 15;

  private static final double[] POWERS_OF_TEN = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  private Doubles() {}

  /** The number, or NaN for other text and for a number too large or too small for a double. */
  public static double parse(Bytes text) {
    double plain = parsePlain(text);
    if (!Double.isNaN(plain)) {
      return plain;
    }
    FloatSyntax syntax = FloatSyntax.of(text);
    if (syntax == null) {
      return Double.NaN;
    }
    double value = syntax.toDouble();
    boolean outOfRange = (value == 0 || Double.isInfinite(value)) && !syntax.isZeroOrInfinity();
    return outOfRange ? Double.NaN : value;
  }

  /**
   * Reads as score ranges and SORT do: the text ends at a zero byte and may begin with white space,
   * empty text is zero, and a number out of range becomes zero or infinity. NaN for other text.
   */
  public static double parseLenient(Bytes text) {
    double plain = parsePlain(text);
    if (!Double.isNaN(plain)) {
      return plain;
    }
    int zero = text.indexOf(0, 0);
    int end = zero < 0 ? text.length() : zero;
    if (end == 0) {
      return 0;
    }
    int start = 0;
    while (start < end && " \t\n\013\f\r".indexOf(text.at(start)) >= 0) {
      start++;
    }
    FloatSyntax syntax = FloatSyntax.of(text.slice(start, end));
    return syntax == null ? Double.NaN : syntax.toDouble();
  }

  /** A short decimal without an exponent, an infinity, or NaN. */
  private static double parsePlain(Bytes text) {
    int length = text.length();
    if (length == 0 || length > MAX_LENGTH) {
      return Double.NaN;
    }
    boolean negative = text.at(0) == '-';
    long digits = 0;
    int count = 0;
    int point = -1;
    int start = negative || text.at(0) == '+' ? 1 : 0;
    for (int i = start; i < length; i++) {
      int c = text.at(i);
      if (c >= '0' && c <= '9') {
        digits = digits * 10 + (c - '0');
        count++;
      } else if (c == '.' && point < 0) {
        point = count;
      } else if (text.slice(start, length).is("inf")) {
        return negative ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
      } else {
        return Double.NaN;
      }
    }
    if (count == 0) {
      return Double.NaN;
    } else if (count > EXACT_DIGITS && count <= PlainDecimal.MOST_DIGITS) {
      return PlainDecimal.divide(negative, 0, digits, point < 0 ? 0 : count - point).toDouble();
    } else if (count > EXACT_DIGITS) {
      PlainDecimal decimal = PlainDecimal.parse(text);
      return decimal == null ? Double.parseDouble(text.toString()) : decimal.toDouble();
    }
    double magnitude = (double) digits / POWERS_OF_TEN[point < 0 ? 0 : count - point];
    return negative ? -magnitude : magnitude;
  }

  /** Whether the value prints as the {@code long} that it casts to. Negative zero does not. */
  public static boolean isInteger(double value) {
    return Math.abs(value) <= 0x1p62 && Double.compare((double) (long) value, value) == 0;
  }

  public static Bytes format(double value) {
    if (isInteger(value)) {
      return Bytes.of((long) value);
    }
    byte[] text = new byte[MAX_LENGTH];
    return new Bytes(text, 0, write(value, text, 0));
  }

  /** Writes the number and returns the position after it. */
  public static int write(double value, byte[] target, int position) {
    if (isInteger(value)) {
      return Integers.write((long) value, target, position);
    } else if (!Double.isFinite(value) || value == 0) {
      String word = Double.isNaN(value) ? "nan" : value == 0 ? "-0" : value > 0 ? "inf" : "-inf";
      return Bytes.of(word).copyTo(target, position);
    } else if (value < 0) {
      target[position++] = '-';
    }
    Grisu.Decimal decimal = Grisu.decimal(Math.abs(value));
    return layOut(decimal.digits(), decimal.exponent(), target, position);
  }

  /** Chooses between 1200, 1.2, 0.012 and 1.2e+30, and returns the position after the text. */
  private static int layOut(long digits, int scale, byte[] text, int start) {
    int end = Integers.write(digits, text, start);
    int wholeDigits = end - start + scale;
    int exponent = wholeDigits - 1;
    if (scale >= 0 && scale <= 7) {
      Arrays.fill(text, end, end + scale, (byte) '0');
      return end + scale;
    }
    if (scale < 0 && (scale > -7 || Math.abs(exponent) < 4)) {
      if (wholeDigits > 0) {
        return insertPoint(text, start + wholeDigits, end);
      }
      int zeros = 1 - wholeDigits;
      System.arraycopy(text, start, text, start + zeros, end - start);
      Arrays.fill(text, start, start + zeros, (byte) '0');
      return insertPoint(text, start + 1, end + zeros);
    }
    if (end - start > 1) {
      end = insertPoint(text, start + 1, end);
    }
    text[end++] = 'e';
    text[end++] = (byte) (exponent < 0 ? '-' : '+');
    return Integers.write(Math.abs(exponent), text, end);
  }

  private static int insertPoint(byte[] text, int at, int end) {
    System.arraycopy(text, at, text, at + 1, end - at);
    text[at] = '.';
    return end + 1;
  }
}
