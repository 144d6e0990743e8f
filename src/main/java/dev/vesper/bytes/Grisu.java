package dev.vesper.bytes;

import static java.lang.Long.compareUnsigned;

import java.math.BigInteger;

/**
 * The Grisu2 algorithm, from Loitsch's "Printing Floating-Point Numbers Quickly and Accurately with
 * Integers".
 *
 * <p>Its digits always read back as the same double, but now and then are not the shortest that do.
 * Redis prints them, so a library that finds the shortest would give other replies.
 */
final class Grisu {
  /** The number {@code digits * 10^exponent}. */
  record Decimal(long digits, int exponent) {}

  private static final int FIRST_POWER = -348;
  private static final int POWER_STEP = 8;
  private static final int POWERS = 87;

  // Every eighth power of ten, as an unsigned 64-bit significand times a power of two.
  private static final long[] SIGNIFICANDS = new long[POWERS];
  private static final int[] EXPONENTS = new int[POWERS];

  static {
    int precision = 1300;
    for (int i = 0; i < POWERS; i++) {
      int power = FIRST_POWER + i * POWER_STEP;
      BigInteger ten = BigInteger.TEN.pow(Math.abs(power));
      BigInteger scaled =
          power >= 0 ? ten.shiftLeft(precision) : BigInteger.ONE.shiftLeft(precision).divide(ten);
      int excess = scaled.bitLength() - Long.SIZE;
      SIGNIFICANDS[i] =
          scaled.shiftRight(excess).longValue() + (scaled.testBit(excess - 1) ? 1 : 0);
      EXPONENTS[i] = excess - precision;
    }
  }

  private Grisu() {}

  /** The digits of a finite number above zero. */
  static Decimal decimal(double value) {
    long bits = Double.doubleToRawLongBits(value);
    long fraction = bits & ((1L << 52) - 1);
    int biased = (int) (bits >>> 52);
    long significand = biased == 0 ? fraction : fraction | 1L << 52;

    // The value and the midpoints to its neighbours, on one scale that fills 64 bits.
    int shift = Long.numberOfLeadingZeros(significand);
    int exponent = Math.max(biased, 1) - 1075 - shift;
    long exact = significand << shift;
    long halfGap = 1L << (shift - 1);
    long lower = exact - (fraction == 0 ? halfGap / 2 : halfGap);

    int index = powerFor(exponent);
    long power = SIGNIFICANDS[index];
    long top = multiply(exact + halfGap, power) - 1;
    return generate(
        top,
        top - (multiply(lower, power) + 1),
        top - multiply(exact, power),
        -(exponent + EXPONENTS[index] + Long.SIZE),
        -(FIRST_POWER + index * POWER_STEP));
  }

  /** A power that leaves 32 to 60 bits after the point. Where two do, the estimate decides. */
  private static int powerFor(int exponent) {
    int index = ((int) (-(exponent + POWERS) * 0.30102999566398114) - FIRST_POWER) / POWER_STEP;
    while (exponent + EXPONENTS[index] + Long.SIZE < -60) {
      index++;
    }
    while (exponent + EXPONENTS[index] + Long.SIZE > -32) {
      index--;
    }
    return index;
  }

  /** Takes digits of {@code top} until what is left of it lies within {@code width}. */
  private static Decimal generate(long top, long width, long toValue, int point, int exponent) {
    long one = 1L << point;
    long whole = top >>> point;
    long fraction = top & (one - 1);
    if (compareUnsigned(fraction, width) <= 0) {
      long slack = (width - fraction) >>> point;
      int place = 0;
      while (place < 9 && whole % Integers.powerOfTen(place + 1) <= slack) {
        place++;
      }
      long unit = Integers.powerOfTen(place);
      long rest = (whole % unit << point) + fraction;
      return new Decimal(
          closest(whole / unit, rest, unit << point, width, toValue), exponent + place);
    }
    // As many digits at once as leave the interval narrower than the last of them.
    int count = ((point - Long.SIZE + Long.numberOfLeadingZeros(width)) * 1233) >> 12;
    long scale = Integers.powerOfTen(count);
    long low = fraction * scale;
    long digits = whole * scale + (Math.multiplyHigh(fraction, scale) << -point | low >>> point);
    fraction = low & (one - 1);
    width *= scale;
    toValue *= scale;
    exponent -= count;
    if (fraction < width) {
      // Taking them one by one would have stopped before the zeros at the end.
      return withoutZeros(digits, exponent);
    }
    do {
      fraction *= 10;
      width *= 10;
      toValue *= 10;
      exponent--;
      digits = digits * 10 + (fraction >>> point);
      fraction &= one - 1;
    } while (compareUnsigned(fraction, width) >= 0);
    return new Decimal(closest(digits, fraction, one, width, toValue), exponent);
  }

  private static Decimal withoutZeros(long digits, int exponent) {
    for (; digits % 10_000 == 0; digits /= 10_000) {
      exponent += 4;
    }
    for (; digits % 10 == 0; digits /= 10) {
      exponent++;
    }
    return new Decimal(digits, exponent);
  }

  /** Lowers the last digit while that stays in the interval and comes nearer to the value. */
  private static long closest(long digits, long rest, long unit, long width, long toValue) {
    while (compareUnsigned(rest, toValue) < 0
        && compareUnsigned(width - rest, unit) >= 0
        && (compareUnsigned(rest + unit, toValue) < 0
            || compareUnsigned(toValue - rest, rest + unit - toValue) > 0)) {
      digits--;
      rest += unit;
    }
    return digits;
  }

  /** The upper half of the unsigned product, rounded. */
  private static long multiply(long a, long b) {
    return Math.multiplyHigh(a, b) + (a >> 63 & b) + (b >> 63 & a) + ((a * b) >>> 63);
  }
}
