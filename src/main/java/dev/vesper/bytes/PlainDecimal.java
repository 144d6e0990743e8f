package dev.vesper.bytes;

import org.jspecify.annotations.Nullable;

/**
 * A number such as {@code -12.345}, turned into binary by long division in machine words.
 *
 * @param significand its first 64 bits, cut off and not rounded, or zero for zero
 * @param exponent of two
 * @param inexact whether any bit after those is set
 * @param roundsUp whether the rest is over half of the last bit. It is never just half.
 */
record PlainDecimal(
    boolean negative, long significand, int exponent, boolean inexact, boolean roundsUp) {
  /** Any so many digits fit in a word. */
  static final int MOST_DIGITS = 18;

  private static final long FULL = 100_000_000_000_000_000L;
  private static final int MOST_DECIMALS = 22;

  /** Null for other text, and for more digits than the words hold. */
  static @Nullable PlainDecimal parse(Bytes text) {
    boolean negative = !text.isEmpty() && text.at(0) == '-';
    int start = negative ? 1 : 0;
    int point = text.indexOf('.', start);
    int decimals = point < 0 ? 0 : text.length() - point - 1;
    int wholeEnd = point < 0 ? text.length() : point;
    if (decimals > MOST_DECIMALS || wholeEnd - start + decimals == 0) {
      return null;
    }
    long whole = digits(text, start, wholeEnd);
    long fraction = digits(text, text.length() - decimals, text.length());
    return whole < 0 || fraction < 0 || Long.numberOfLeadingZeros(whole) < decimals
        ? null
        : divide(negative, whole, fraction, decimals);
  }

  /** Negative unless they are all digits, and fit. */
  private static long digits(Bytes text, int from, int to) {
    long number = 0;
    for (int i = from; i < to; i++) {
      int digit = text.at(i) - '0';
      if (digit < 0 || digit > 9 || number >= FULL) {
        return -1;
      }
      number = number * 10 + digit;
    }
    return number;
  }

  /** A power of ten is a shift and a power of five, which leaves the remainder room to grow. */
  static PlainDecimal divide(boolean negative, long whole, long fraction, int decimals) {
    if (whole == 0 && fraction == 0) {
      return new PlainDecimal(negative, 0, 0, false, false);
    }
    int known = Math.min(decimals, MOST_DIGITS);
    long divisor = Integers.powerOfTen(known) >> known;
    for (int i = known; i < decimals; i++) {
      divisor *= 5;
    }
    long bits = (whole << decimals) + fraction / divisor;
    long rest = fraction % divisor;
    int exponent = -decimals;
    while (bits >= 0) {
      int step = Math.min(Long.numberOfLeadingZeros(bits), Long.numberOfLeadingZeros(divisor) - 1);
      bits = bits << step | (rest << step) / divisor;
      rest = (rest << step) % divisor;
      exponent -= step;
    }
    return new PlainDecimal(negative, bits, exponent, rest != 0, 2 * rest > divisor);
  }

  double toDouble() {
    // The lowest bit stands for all that is dropped, so that the cast rounds only once.
    long bits = significand >>> 1 | (significand & 1) | (inexact ? 1 : 0);
    double magnitude = Math.scalb((double) bits, exponent + 1);
    return negative ? -magnitude : magnitude;
  }
}
