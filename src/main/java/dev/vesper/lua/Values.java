package dev.vesper.lua;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Lua's values as Java objects, and the conversions between them.
 *
 * <p>Nil is null, a boolean a {@link Boolean} and a number a {@link Double}. A string is a {@link
 * String} of one character for each byte: the JVM stores that as the bytes themselves and keeps its
 * hash, which a table lookup needs. No character set is ever applied. The other types have classes
 * of their own.
 */
public final class Values {
  private static final Object[] NONE = {};

  private Values() {}

  public static boolean isTrue(@Nullable Object value) {
    return value != null && !(value instanceof Boolean flag && !flag);
  }

  public static String typeOf(@Nullable Object value) {
    if (value == null) {
      return "nil";
    } else if (value instanceof Double) {
      return "number";
    } else if (value instanceof String) {
      return "string";
    }
    return value instanceof Reference reference ? reference.type() : "boolean";
  }

  /** Equality without metamethods. */
  public static boolean same(@Nullable Object a, @Nullable Object b) {
    if (a instanceof Double x) {
      return b instanceof Double y && x.doubleValue() == y.doubleValue();
    }
    return Objects.equals(a, b);
  }

  /** A number, or a string that spells one. Null for anything else. */
  public static @Nullable Double toNumber(@Nullable Object value) {
    if (value instanceof Double number) {
      return number;
    }
    return value instanceof String text ? Numbers.parse(text) : null;
  }

  /** A string, or a number written out. Null for anything else. */
  public static @Nullable String toText(@Nullable Object value) {
    if (value instanceof String text) {
      return text;
    }
    return value instanceof Double number ? Numbers.format(number) : null;
  }

  /** What {@code tostring} gives without metamethods. */
  public static String describe(@Nullable Object value) {
    if (value instanceof Double number) {
      return Numbers.format(number);
    }
    return value == null ? "nil" : value.toString();
  }

  /** The text up to its first zero byte, where C would take it to end. */
  public static String untilZero(String text) {
    int zero = text.indexOf(0);
    return zero < 0 ? text : text.substring(0, zero);
  }

  /** Several values, or none, as a {@link Builtin} returns them. */
  public static @Nullable Object[] of(@Nullable Object... values) {
    return values;
  }

  public static @Nullable Object[] of() {
    return NONE;
  }

  public static @Nullable Object first(@Nullable Object[] values) {
    return values.length == 0 ? null : values[0];
  }

  public static @Nullable Object[] prepend(@Nullable Object first, @Nullable Object[] rest) {
    @Nullable Object[] all = new Object[rest.length + 1];
    all[0] = first;
    System.arraycopy(rest, 0, all, 1, rest.length);
    return all;
  }
}
