package dev.vesper.search.expr;

import dev.vesper.resp.wire.RespWriter;
import dev.vesper.search.work.Words;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A row's values: a {@link Double}, a {@link String} of one character for each byte, a {@link List}
 * of values, or {@link #NULL}. Java's null is a property that the row lacks.
 */
public final class Values {
  private enum Null {
    NULL
  }

  public static final Object NULL = Null.NULL;

  private static final MathContext DIGITS = new MathContext(12, RoundingMode.HALF_EVEN);

  private Values() {}

  public static boolean isNull(@Nullable Object value) {
    return value == null || value instanceof Null;
  }

  public static Object orNull(@Nullable Object value) {
    return value == null ? NULL : value;
  }

  public static Double of(boolean truth) {
    return truth ? 1.0 : 0.0;
  }

  /** NaN for what is no number. */
  public static double number(@Nullable Object value) {
    if (value instanceof Double number) {
      return number;
    }
    return value instanceof String text ? Words.parse(text) : Double.NaN;
  }

  public static String text(@Nullable Object value) {
    if (value instanceof Double number) {
      return format(number);
    }
    return value instanceof String text ? text : "";
  }

  public static boolean isTrue(@Nullable Object value) {
    if (value instanceof Double number) {
      return number != 0;
    } else if (value instanceof List<?> list) {
      return !list.isEmpty();
    }
    return value instanceof String text && !text.isEmpty();
  }

  /** An integer in full, and any other number as C's {@code %.12g}. */
  public static String format(double number) {
    if (!Double.isFinite(number)) {
      return Double.isNaN(number) ? "nan" : number > 0 ? "inf" : "-inf";
    } else if (number == Math.rint(number) && Math.abs(number) < 0x1p63) {
      return Long.toString((long) number);
    }
    BigDecimal rounded = new BigDecimal(number, DIGITS).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -4 && exponent < 12
        ? rounded.toPlainString()
        : rounded.scaleByPowerOfTen(-exponent).toPlainString()
            + String.format(Locale.ROOT, "e%+03d", exponent);
  }

  /** As the operators compare: a number and a text that spells one are both numbers. */
  public static int compare(@Nullable Object left, @Nullable Object right) {
    if (left instanceof Double != right instanceof Double && !isNull(left) && !isNull(right)) {
      double a = number(left);
      double b = number(right);
      return Double.isNaN(a) || Double.isNaN(b) ? text(left).compareTo(text(right)) : order(a, b);
    }
    return order(left, right);
  }

  /** A total order: nulls, numbers, texts, lists. */
  public static int order(@Nullable Object left, @Nullable Object right) {
    if (left instanceof Double a && right instanceof Double b) {
      return Double.compare(a + 0.0, b + 0.0);
    } else if (left instanceof String a && right instanceof String b) {
      return a.compareTo(b);
    } else if (left instanceof List<?> a && right instanceof List<?> b) {
      return Arrays.compare(a.toArray(), b.toArray(), Values::order);
    }
    return rank(left) - rank(right);
  }

  /** For sorting, where nulls come last in either direction. */
  public static int order(@Nullable Object left, @Nullable Object right, boolean descending) {
    if (isNull(left) || isNull(right)) {
      return Boolean.compare(isNull(left), isNull(right));
    }
    return descending ? order(right, left) : order(left, right);
  }

  private static int rank(@Nullable Object value) {
    return isNull(value) ? 0 : value instanceof Double ? 1 : value instanceof String ? 2 : 3;
  }

  /** About the heap that it takes. */
  public static long weight(@Nullable Object value) {
    if (value instanceof List<?> list) {
      long weight = 40;
      for (Object item : list) {
        weight += weight(item);
      }
      return weight;
    }
    return value instanceof String text ? 48 + text.length() : 24;
  }

  public static void write(@Nullable Object value, RespWriter out) {
    if (value instanceof List<?> list) {
      out.array(list.size());
      list.forEach(item -> write(item, out));
    } else if (isNull(value)) {
      out.nullBulk();
    } else {
      out.bulk(text(value));
    }
  }
}
