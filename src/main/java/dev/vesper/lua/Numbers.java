package dev.vesper.lua;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** Reads, writes and truncates numbers as Lua does through C. */
public final class Numbers {
  private static final int PRECISION = 14;

  private Numbers() {}

  /** The number that the text spells, with white space around it allowed, or null. */
  public static @Nullable Double parse(String text) {
    String whole = Values.untilZero(text);
    int start = 0;
    int end = whole.length();
    while (start < end && isSpace(whole.charAt(start))) {
      start++;
    }
    while (end > start && isSpace(whole.charAt(end - 1))) {
      end--;
    }
    if (start == end) {
      return null;
    }
    Bytes word = Bytes.of(whole.substring(start, end));
    double value = Doubles.parseLenient(word);
    if (!Double.isNaN(value) || word.is("nan") || word.is("+nan")) {
      return value;
    }
    return word.is("-nan") ? Math.copySign(Double.NaN, -1) : null;
  }

  public static boolean isSpace(int c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
  }

  /** C's cast on x86-64, where all that is out of range becomes the smallest value. */
  public static long toLong(double value) {
    return value < 0x1p63 ? (long) value : Long.MIN_VALUE;
  }

  /** C's cast to an unsigned 64-bit integer, in which negative numbers wrap around. */
  public static long toUnsigned(double value) {
    return value >= 0x1p63 ? toLong(value - 0x1p63) ^ Long.MIN_VALUE : toLong(value);
  }

  public static double ofUnsigned(long bits) {
    // Halving keeps the lowest bit, which can decide the rounding.
    return bits >= 0 ? (double) bits : (double) (bits >>> 1 | (bits & 1)) * 2;
  }

  /** C's {@code pow}, for which 1 stays 1 whatever the exponent. */
  public static double power(double base, double exponent) {
    return base == 1 || (base == -1 && Double.isInfinite(exponent)) ? 1 : Math.pow(base, exponent);
  }

  /** As {@code %.14g}. */
  public static String format(double value) {
    return format(value, PRECISION);
  }

  /** As {@code %g} with a precision. */
  public static String format(double value, int precision) {
    long whole = (long) value;
    if (precision == PRECISION && (double) whole == value && whole != 0 && Math.abs(value) < 1e14) {
      return Long.toString(whole);
    }
    String digits = magnitude(value, 'g', precision, false);
    return isNegative(value) ? "-" + digits : digits;
  }

  /** Whether the sign bit is set, as it can also be in zero and in NaN. */
  public static boolean isNegative(double value) {
    return Double.doubleToRawLongBits(value) < 0;
  }

  /** As {@code %e}, {@code %f} or {@code %g}, without the sign. {@code keepPoint} is flag #. */
  public static String magnitude(double value, char style, int precision, boolean keepPoint) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "nan" : "inf";
    }
    BigDecimal exact = new BigDecimal(Math.abs(value));
    if (style == 'f') {
      return fixed(exact, precision, keepPoint);
    }
    int digits = style == 'e' ? precision + 1 : Math.max(1, precision);
    BigDecimal rounded = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN));
    int exponent = rounded.precision() - rounded.scale() - 1;
    boolean plain = style == 'g' && exponent >= -4 && exponent < digits;
    BigDecimal shown = plain ? rounded : rounded.scaleByPowerOfTen(-exponent);
    String text =
        style == 'g' && !keepPoint
            ? shown.stripTrailingZeros().toPlainString()
            : fixed(shown, digits - 1 - (plain ? exponent : 0), keepPoint);
    if (plain) {
      return text;
    }
    int size = Math.abs(exponent);
    return text + (exponent < 0 ? "e-" : "e+") + (size < 10 ? "0" : "") + size;
  }

  private static String fixed(BigDecimal value, int decimals, boolean keepPoint) {
    String text = value.setScale(decimals, RoundingMode.HALF_EVEN).toPlainString();
    return decimals == 0 && keepPoint ? text + "." : text;
  }
}
