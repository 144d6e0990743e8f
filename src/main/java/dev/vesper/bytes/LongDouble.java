package dev.vesper.bytes;

import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * The x87 80-bit float in which Redis computes INCRBYFLOAT: 64 significant bits, rounded to even.
 * Immutable. No command stores an infinity or NaN, but some compare with them.
 */
public final class LongDouble {
  public static final LongDouble ZERO = new LongDouble(false, 0, 0);

  private static final int PRECISION = 64;
  private static final int MIN_EXPONENT = -16445;
  private static final int MAX_BITS = 16384;
  private static final int MAX_TEXT_LENGTH = 5 * 1024 - 1;
  private static final int PRINTED_DECIMALS = 17;

  // Exponents past these are out of range whatever the digits, so they need not be computed.
  private static final BigInteger MAX_DECIMAL_EXPONENT = BigInteger.valueOf(11_000);
  private static final BigInteger MAX_BINARY_EXPONENT = BigInteger.valueOf(40_000);
  private static final LongDouble INFINITY = new LongDouble(false, Long.MIN_VALUE, MAX_BITS);
  private static final LongDouble NOT_A_NUMBER = new LongDouble(false, -1, 2 * MAX_BITS);
  public static final LongDouble LARGEST = new LongDouble(false, -1, MAX_BITS - PRECISION);

  // The magnitude is significand * 2^exponent. The significand is zero or has its top bit set.
  private final boolean negative;
  private final long significand;
  private final int exponent;

  private LongDouble(boolean negative, long significand, int exponent) {
    this.negative = negative;
    this.significand = significand;
    this.exponent = exponent;
  }

  /** A finite double, exactly. */
  public static LongDouble of(double value) {
    int exponent = Math.getExponent(value) - 52;
    return round(value < 0, (long) Math.scalb(Math.abs(value), -exponent), 0, exponent);
  }

  /** The number, or null for other text and for a number out of range. */
  public static @Nullable LongDouble parse(Bytes text) {
    if (text.length() > MAX_TEXT_LENGTH) {
      return null;
    }
    PlainDecimal plain = PlainDecimal.parse(text);
    if (plain != null) {
      return round(
          plain.negative(), plain.significand(), plain.roundsUp() ? -1 : 0, plain.exponent());
    }
    FloatSyntax syntax = FloatSyntax.of(text);
    if (syntax == null) {
      return null;
    } else if (syntax.isZeroOrInfinity()) {
      LongDouble magnitude = syntax.kind() == FloatSyntax.Kind.INFINITY ? INFINITY : ZERO;
      return syntax.negative() ? magnitude.negated() : magnitude;
    }
    LongDouble value = nearest(syntax);
    return value.isFinite() && value.significand != 0 ? value : null;
  }

  private static LongDouble nearest(FloatSyntax syntax) {
    boolean hex = syntax.kind() == FloatSyntax.Kind.HEXADECIMAL;
    BigInteger written = new BigInteger(syntax.exponent());
    if (written.abs().compareTo(hex ? MAX_BINARY_EXPONENT : MAX_DECIMAL_EXPONENT) > 0) {
      return INFINITY;
    }
    int point = syntax.digits().indexOf('.');
    int decimals = point < 0 ? 0 : syntax.digits().length() - point - 1;
    BigInteger digits = new BigInteger(syntax.digits().replace(".", ""), hex ? 16 : 10);
    if (hex) {
      return round(syntax.negative(), digits, written.intValue() - 4 * decimals);
    }
    int scale = written.intValue() - decimals;
    BigInteger power = BigInteger.TEN.pow(Math.abs(scale));
    if (scale >= 0) {
      return round(syntax.negative(), digits.multiply(power), 0);
    }
    // Divide to more bits than are kept, and let a last bit stand for any remainder.
    int shift = power.bitLength() + PRECISION + 2;
    BigInteger[] division = digits.shiftLeft(shift).divideAndRemainder(power);
    BigInteger quotient = division[1].signum() == 0 ? division[0] : division[0].setBit(0);
    return round(syntax.negative(), quotient, -shift);
  }

  private static LongDouble round(boolean negative, BigInteger magnitude, int exponent) {
    int excess = Math.max(0, Math.max(magnitude.bitLength() - PRECISION, MIN_EXPONENT - exponent));
    BigInteger kept = magnitude.shiftRight(excess);
    boolean half = excess > 0 && magnitude.testBit(excess - 1);
    if (half && (kept.testBit(0) || magnitude.getLowestSetBit() < excess - 1)) {
      kept = kept.add(BigInteger.ONE);
    }
    int carry = kept.bitLength() > PRECISION ? 1 : 0;
    return round(negative, kept.shiftRight(carry).longValue(), 0, exponent + excess + carry);
  }

  /** The nearest to {@code high.low * 2^exponent}, whose point lies between two words. */
  private static LongDouble round(boolean negative, long high, long low, int exponent) {
    if (high == 0) {
      return low == 0 ? ZERO : round(negative, low, 0, exponent - PRECISION);
    }
    int shift = Long.numberOfLeadingZeros(high);
    long kept = shift == 0 ? high : high << shift | low >>> -shift;
    if (roundsUp(kept, low << shift) && ++kept == 0) {
      return new LongDouble(negative, Long.MIN_VALUE, exponent - shift + 1);
    }
    return new LongDouble(negative, kept, exponent - shift);
  }

  /** Whether the fraction is over a half, or just a half after an odd number. */
  private static boolean roundsUp(long number, long fraction) {
    return fraction < 0 && (fraction << 1 != 0 || (number & 1) != 0);
  }

  public LongDouble plus(LongDouble other) {
    if (!isFinite() || !other.isFinite()) {
      boolean undefined =
          isNaN()
              || other.isNaN()
              || (isFinite() == other.isFinite() && negative != other.negative);
      return undefined ? NOT_A_NUMBER : isFinite() ? other : this;
    } else if (significand == 0 || other.significand == 0) {
      return significand == 0 ? other : this;
    }
    boolean larger =
        exponent != other.exponent
            ? exponent > other.exponent
            : Long.compareUnsigned(significand, other.significand) > 0;
    return larger ? plusSmaller(other) : other.plusSmaller(this);
  }

  private LongDouble plusSmaller(LongDouble other) {
    int shift = exponent - other.exponent;
    if (shift > PRECISION + 1) {
      return this;
    }
    // The other on this one's scale. A bit that falls off the end stays on as the lowest.
    long bits = other.significand;
    long high = shift < PRECISION ? bits >>> shift : 0;
    long low = shift == 0 ? 0 : shift <= PRECISION ? bits << -shift : bits >>> 1 | (bits & 1);
    if (negative != other.negative) {
      return round(negative, significand - high - (low == 0 ? 0 : 1), -low, exponent);
    }
    long sum = significand + high;
    return Long.compareUnsigned(sum, significand) >= 0
        ? round(negative, sum, low, exponent)
        : round(negative, Long.MIN_VALUE | sum >>> 1, sum << 63 | low >>> 1, exponent + 1);
  }

  public boolean isFinite() {
    return PRECISION + exponent <= MAX_BITS;
  }

  public boolean isNaN() {
    return exponent == NOT_A_NUMBER.exponent;
  }

  public boolean isNegative() {
    return negative;
  }

  public LongDouble negated() {
    return significand == 0 ? this : new LongDouble(!negative, significand, exponent);
  }

  public static int compare(LongDouble one, LongDouble other) {
    LongDouble difference = one.plus(other.negated());
    return difference.significand == 0 || difference.isNaN() ? 0 : difference.negative ? -1 : 1;
  }

  /** Without its fraction, or null if that is no long. */
  public @Nullable Long truncated() {
    if (significand == 0 || exponent <= -PRECISION) {
      return 0L;
    } else if (exponent >= 0) {
      return negative && exponent == 0 && significand == Long.MIN_VALUE ? significand : null;
    }
    long whole = significand >>> -exponent;
    return negative ? -whole : whole;
  }

  /** Of a finite number. */
  public BigDecimal exact() {
    BigInteger digits = new BigInteger(Long.toUnsignedString(significand));
    BigDecimal magnitude =
        exponent >= 0
            ? new BigDecimal(digits.shiftLeft(exponent))
            : new BigDecimal(digits.multiply(BigInteger.valueOf(5).pow(-exponent)), -exponent);
    return negative ? magnitude.negate() : magnitude;
  }

  /** A finite number to 17 decimal places, without an exponent or trailing zeros. */
  public Bytes format() {
    int point = -exponent;
    if (significand == 0 || point >= 2 * PRECISION) {
      return Bytes.of(0);
    } else if (point <= 0) {
      BigInteger whole = new BigInteger(Long.toUnsignedString(significand)).shiftLeft(exponent);
      return Bytes.of((negative ? whole.negate() : whole).toString());
    }
    long whole = point < PRECISION ? significand >>> point : 0;
    long fraction = point < PRECISION ? significand << -point : significand;
    long scale = Integers.powerOfTen(PRINTED_DECIMALS);
    long decimals = Math.multiplyHigh(fraction, scale) + (fraction >> 63 & scale);
    long rest = fraction * scale;
    if (point > PRECISION) {
      rest = decimals << -point | (rest == 0 ? 0 : 1);
      decimals >>>= point - PRECISION;
    }
    decimals += roundsUp(decimals, rest) ? 1 : 0;
    return decimals == scale ? format(whole + 1, 0) : format(whole, decimals);
  }

  private Bytes format(long whole, long decimals) {
    if (decimals == 0) {
      return Bytes.of(negative ? -whole : whole);
    }
    int sign = negative ? 1 : 0;
    byte[] text = new byte[sign + Integers.length(whole) + 1 + PRINTED_DECIMALS];
    text[0] = '-';
    int point = Integers.write(whole, text, sign);
    text[point] = '.';
    int end = Integers.writePadded(decimals, PRINTED_DECIMALS, text, point + 1);
    while (text[end - 1] == '0') {
      end--;
    }
    return new Bytes(text, 0, end);
  }
}
