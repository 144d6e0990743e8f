package dev.vesper.lua;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.bytes.Integers;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Reads, writes and truncates numbers as Lua does through C. */
public final class Numbers {
  private static final int PRECISION = 14;

  /** So many digits, and each power of ten up to that, are exact in a double. */
  private static final int EXACT_DIGITS = 15;

  private static final long[] POWERS_OF_TEN =
      LongStream.iterate(1, power -> power * 10).limit(19).toArray();
  private static final long UNSURE = -1;

  private Numbers() {}

  /** The number that the text spells, with white space around it allowed, or null. */
  public static @Nullable Double parse(String text) {
    double plain = parsePlain(text, 0, text.length());
    return Double.isNaN(plain) ? parseAny(text) : (Double) plain;
  }

  /** A few digits, perhaps with a minus before them and a point among them. NaN for all else. */
  public static double parsePlain(String text, int from, int to) {
    boolean negative = from < to && text.charAt(from) == '-';
    int first = negative ? from + 1 : from;
    if (first == to || to - first > EXACT_DIGITS) {
      return Double.NaN;
    }
    long digits = 0;
    int decimals = 0;
    for (int i = first; i < to; i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9') {
        digits = digits * 10 + c - '0';
      } else if (c == '.' && decimals == 0 && i + 1 < to) {
        decimals = to - i - 1;
      } else {
        return Double.NaN;
      }
    }
    double value = decimals == 0 ? (double) digits : (double) digits / POWERS_OF_TEN[decimals];
    return negative ? -value : value;
  }

  private static @Nullable Double parseAny(String text) {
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
    if (precision == PRECISION && isShortInteger(value)) {
      return Long.toString((long) value);
    }
    String digits = magnitude(value, 'g', precision, false);
    return isNegative(value) ? "-" + digits : digits;
  }

  /** Appends what {@link #format(double)} gives. */
  public static void append(StringBuilder out, double value) {
    append(out, value, PRECISION);
  }

  public static void append(StringBuilder out, double value, int precision) {
    if (precision == PRECISION && isShortInteger(value)) {
      out.append((long) value);
    } else {
      out.append(format(value, precision));
    }
  }

  private static boolean isShortInteger(double value) {
    return value == Math.rint(value)
        && Math.abs(value) < 1e14
        && (value != 0 || !isNegative(value));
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
    String quick = keepPoint ? null : quickly(Math.abs(value), style, precision);
    return quick != null ? quick : exactly(Math.abs(value), style, precision, keepPoint);
  }

  /** Null if it needs an exponent, or more than a double's arithmetic. */
  private static @Nullable String quickly(double value, char style, int precision) {
    if (style == 'f') {
      long scaled = scale(value, precision);
      return scaled == UNSURE ? null : withPoint(scaled, precision);
    } else if (style != 'g' || precision < 1 || precision > PRECISION || value < 1e-4) {
      return null;
    }
    int decimals = 0;
    while (value * POWERS_OF_TEN[decimals] < POWERS_OF_TEN[precision - 1]) {
      decimals++;
    }
    long scaled = scale(value, decimals);
    if (scaled == UNSURE || scaled >= POWERS_OF_TEN[precision]) {
      return null;
    }
    for (; decimals > 0 && scaled % 10 == 0; decimals--) {
      scaled /= 10;
    }
    return withPoint(scaled, decimals);
  }

  /** The product's own rounding can bring it to a half, but never across one. */
  private static long scale(double value, int decimals) {
    if (decimals >= POWERS_OF_TEN.length) {
      return UNSURE;
    }
    double product = value * POWERS_OF_TEN[decimals];
    double nearest = Math.rint(product);
    return product >= 0x1p52 || Math.abs(product - nearest) == 0.5 ? UNSURE : (long) nearest;
  }

  private static String withPoint(long scaled, int decimals) {
    byte[] text = new byte[Integers.MAX_LENGTH + 1];
    int at = text.length;
    long rest = scaled;
    for (int written = 0; rest > 0 || written <= decimals; written++) {
      if (written == decimals && written > 0) {
        text[--at] = '.';
      }
      text[--at] = (byte) ('0' + rest % 10);
      rest /= 10;
    }
    return new Bytes(text, at, text.length - at).toString();
  }

  static String exactly(double value, char style, int precision, boolean keepPoint) {
    BigDecimal exact = new BigDecimal(value);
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
