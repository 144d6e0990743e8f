package dev.vesper.bytes;

import java.util.Arrays;

/** Doubles as Redis reads and prints them. */
public final class Doubles {
  /** Up to this many digits, both the digits and their power of ten are exact doubles. */
  private static final int EXACT_DIGITS = 15;

  private static final double[] POWERS_OF_TEN = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };
  private static final int MAX_LENGTH = 32;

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

  /** A short decimal without an exponent, or NaN. */
  private static double parsePlain(Bytes text) {
    int length = text.length();
    if (length == 0 || length > MAX_LENGTH) {
      return Double.NaN;
    }
    boolean negative = text.at(0) == '-';
    long digits = 0;
    int count = 0;
    int point = -1;
    for (int i = negative ? 1 : 0; i < length; i++) {
      int c = text.at(i);
      if (c >= '0' && c <= '9') {
        digits = digits * 10 + (c - '0');
        count++;
      } else if (c == '.' && point < 0) {
        point = count;
      } else {
        return Double.NaN;
      }
    }
    if (count == 0) {
      return Double.NaN;
    } else if (count > EXACT_DIGITS) {
      return Double.parseDouble(text.toString());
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
    } else if (Double.isNaN(value)) {
      return Bytes.of("nan");
    } else if (Double.isInfinite(value)) {
      return Bytes.of(value > 0 ? "inf" : "-inf");
    } else if (value == 0) {
      return Bytes.of("-0");
    }
    byte[] text = new byte[MAX_LENGTH];
    int start = 0;
    if (value < 0) {
      text[start++] = '-';
    }
    return new Bytes(text, 0, layOut(Grisu.decimal(Math.abs(value)), text, start));
  }

  /** Chooses between 1200, 1.2, 0.012 and 1.2e+30, and returns the position after the text. */
  private static int layOut(Grisu.Decimal decimal, byte[] text, int start) {
    int end = Integers.write(decimal.digits(), text, start);
    int scale = decimal.exponent();
    int wholeDigits = end - start + scale;
    int exponent = wholeDigits - 1;
    if (scale >= 0 && scale <= 7) {
      Arrays.fill(text, end, end + scale, (byte) '0');
      return end + scale;
    }
    if (scale < 0 && (scale > -7 || Math.abs(exponent) < 4)) {
      int zeros = Math.max(0, 1 - wholeDigits);
      System.arraycopy(text, start, text, start + zeros, end - start);
      Arrays.fill(text, start, start + zeros, (byte) '0');
      return insertPoint(text, start + zeros + wholeDigits, end + zeros);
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
