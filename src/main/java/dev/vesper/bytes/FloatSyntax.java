package dev.vesper.bytes;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as C's {@code strtod} reads it, taken apart. NaN is not a number here.
 *
 * @param digits the significand, which may hold a point
 * @param exponent of ten, or of two after hexadecimal digits, with its sign
 */
record FloatSyntax(boolean negative, Kind kind, String digits, String exponent) {
  enum Kind {
    DECIMAL,
    HEXADECIMAL,
    INFINITY
  }

  private static final Pattern NUMBER =
      Pattern.compile(
          "([+-]?)(?:(\\d++\\.?+\\d*+|\\.\\d++)(?:e([+-]?\\d++))?"
              + "|0x(\\p{XDigit}++\\.?+\\p{XDigit}*+|\\.\\p{XDigit}++)(?:p([+-]?\\d++))?"
              + "|inf(?:inity)?)",
          Pattern.CASE_INSENSITIVE);

  static @Nullable FloatSyntax of(Bytes text) {
    Matcher match = NUMBER.matcher(text.toString());
    if (!match.matches()) {
      return null;
    }
    boolean negative = text.at(0) == '-';
    int group = match.group(2) != null ? 2 : 4;
    String digits = match.group(group);
    if (digits == null) {
      return new FloatSyntax(negative, Kind.INFINITY, "", "0");
    }
    String exponent = match.group(group + 1);
    Kind kind = group == 2 ? Kind.DECIMAL : Kind.HEXADECIMAL;
    return new FloatSyntax(negative, kind, digits, exponent == null ? "0" : exponent);
  }

  /** Whether the text says zero or infinity, as opposed to being rounded to one of them. */
  boolean isZeroOrInfinity() {
    return digits.chars().allMatch(c -> c == '0' || c == '.');
  }

  double toDouble() {
    double magnitude =
        switch (kind) {
          case DECIMAL -> Double.parseDouble(digits + "e" + exponent);
          case HEXADECIMAL -> Double.parseDouble("0x" + digits + "p" + exponent);
          case INFINITY -> Double.POSITIVE_INFINITY;
        };
    return negative ? -magnitude : magnitude;
  }
}
