package dev.vesper.bytes;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * The x87 80-bit float in which Redis computes INCRBYFLOAT: 64 significant bits, rounded to even.
 * Immutable. The infinities and NaN are one value here, since no command stores any of them.
 */
public final class LongDouble {
  public static final LongDouble ZERO = new LongDouble(BigInteger.ZERO, 0);

  private static final int PRECISION = 64;
  private static final int MIN_EXPONENT = -16445;
  private static final int MAX_BITS = 16384;
  private static final int MAX_TEXT_LENGTH = 5 * 1024 - 1;
  private static final int PRINTED_DECIMALS = 17;

  // Exponents past these are out of range whatever the digits, so they need not be computed.
  private static final BigInteger MAX_DECIMAL_EXPONENT = BigInteger.valueOf(11_000);
  private static final BigInteger MAX_BINARY_EXPONENT = BigInteger.valueOf(40_000);
  private static final LongDouble NOT_FINITE = new LongDouble(BigInteger.ONE, MAX_BITS);

  // The value is significand * 2^exponent.
  private final BigInteger significand;
  private final int exponent;

  private LongDouble(BigInteger significand, int exponent) {
    this.significand = significand;
    this.exponent = exponent;
  }

  /** The number, or null for other text and for a number out of range. */
  public static @Nullable LongDouble parse(Bytes text) {
    long integer = Integers.parse(text);
    if (integer != Integers.INVALID) {
      return new LongDouble(BigInteger.valueOf(integer), 0);
    }
    FloatSyntax syntax = text.length() > MAX_TEXT_LENGTH ? null : FloatSyntax.of(text);
    if (syntax == null) {
      return null;
    } else if (syntax.isZeroOrInfinity()) {
      return syntax.kind() == FloatSyntax.Kind.INFINITY ? NOT_FINITE : ZERO;
    }
    LongDouble value = nearest(syntax);
    return value.isFinite() && value.significand.signum() != 0 ? value : null;
  }

  private static LongDouble nearest(FloatSyntax syntax) {
    boolean hex = syntax.kind() == FloatSyntax.Kind.HEXADECIMAL;
    BigInteger written = new BigInteger(syntax.exponent());
    if (written.abs().compareTo(hex ? MAX_BINARY_EXPONENT : MAX_DECIMAL_EXPONENT) > 0) {
      return NOT_FINITE;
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
    return kept.signum() == 0
        ? ZERO
        : new LongDouble(negative ? kept.negate() : kept, exponent + excess);
  }

  public LongDouble plus(LongDouble other) {
    if (!isFinite() || !other.isFinite()) {
      return NOT_FINITE;
    }
    int common = Math.min(exponent, other.exponent);
    BigInteger sum =
        significand
            .shiftLeft(exponent - common)
            .add(other.significand.shiftLeft(other.exponent - common));
    return round(sum.signum() < 0, sum.abs(), common);
  }

  public boolean isFinite() {
    return significand.abs().bitLength() + exponent <= MAX_BITS;
  }

  /** A finite number to 17 decimal places, without an exponent or trailing zeros. */
  public Bytes format() {
    if (exponent >= 0) {
      return Bytes.of(significand.shiftLeft(exponent).toString());
    }
    BigDecimal divisor = new BigDecimal(BigInteger.ONE.shiftLeft(-exponent));
    BigDecimal rounded =
        new BigDecimal(significand).divide(divisor, PRINTED_DECIMALS, RoundingMode.HALF_EVEN);
    return Bytes.of(rounded.stripTrailingZeros().toPlainString());
  }
}
