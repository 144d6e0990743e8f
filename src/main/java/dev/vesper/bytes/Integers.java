package dev.vesper.bytes;

/** 64-bit integers in their one canonical decimal form: no plus sign, space or leading zero. */
public final class Integers {
  /** What {@link #parse} returns for other text, and for the one number that has this value. */
  public static final long INVALID = Long.MIN_VALUE;

  /** The length of the longest, which is {@link Long#MIN_VALUE}. */
  public static final int MAX_LENGTH = 20;

  /** Each power of ten that a {@code long} holds. */
  private static final long[] POWERS_OF_TEN = new long[19];

  static {
    POWERS_OF_TEN[0] = 1;
    for (int i = 1; i < POWERS_OF_TEN.length; i++) {
      POWERS_OF_TEN[i] = 10 * POWERS_OF_TEN[i - 1];
    }
  }

  private static final Bytes SMALLEST = Bytes.of(Long.toString(Long.MIN_VALUE));

  private Integers() {}

  public static boolean isInteger(Bytes text) {
    return isValid(parse(text), text);
  }

  /** Whether a result of {@link #parse} is the text's value. */
  public static boolean isValid(long parsed, Bytes text) {
    return parsed != INVALID || text.equals(SMALLEST);
  }

  public static long parse(Bytes text) {
    return text.length() > MAX_LENGTH ? INVALID : parse(text.array(), text.offset(), text.length());
  }

  public static long parse(byte[] array, int offset, int length) {
    if (length == 0 || length > MAX_LENGTH) {
      return INVALID;
    }
    boolean negative = array[offset] == '-';
    int at = negative ? offset + 1 : offset;
    int end = offset + length;
    if (at == end || end - at == MAX_LENGTH || (array[at] == '0' && length > 1)) {
      return INVALID;
    }
    long value = 0;
    for (; at < end; at++) {
      int digit = array[at] - '0';
      if (digit < 0 || digit > 9) {
        return INVALID;
      }
      value = value * 10 + digit;
    }
    // Nineteen digits stay below 2^64, so an overflow shows as a negative value.
    return value < 0 ? INVALID : negative ? -value : value;
  }

  /** How many bytes {@link #write} takes for the number. */
  public static int length(long number) {
    if (number < 0) {
      return number == Long.MIN_VALUE ? MAX_LENGTH : 1 + length(-number);
    }
    // 1233 / 4096 is log10(2), so this is the count of digits or one less.
    int guess = ((Long.SIZE - Long.numberOfLeadingZeros(number | 1)) * 1233) >>> 12;
    return guess + (int) ((POWERS_OF_TEN[guess] - 1 - (number | 1)) >>> 63);
  }

  /** Writes the number and returns the position after it. */
  public static int write(long number, byte[] target, int position) {
    // Most are the lengths of short replies, which need no loop.
    if (number >= 0 && number < 100) {
      int tens = (int) number / 10;
      int last = tens == 0 ? position : position + 1;
      target[position] = (byte) ('0' + tens);
      target[last] = (byte) ('0' + (int) number - tens * 10);
      return last + 1;
    }
    return writeLong(number, target, position);
  }

  private static int writeLong(long number, byte[] target, int position) {
    if (number == Long.MIN_VALUE) {
      return SMALLEST.copyTo(target, position);
    } else if (number < 0) {
      target[position++] = '-';
    }
    long magnitude = Math.abs(number);
    return writePadded(magnitude, length(magnitude), target, position);
  }

  /** Writes a number that is not negative in so many digits, with zeros in front. */
  public static int writePadded(long number, int digits, byte[] target, int position) {
    int at = position + digits;
    for (; at - position >= Long.BYTES; number /= 100_000_000) {
      at -= Long.BYTES;
      LittleEndian.putLong(target, at, eightDigits((int) (number % 100_000_000)));
    }
    for (; at - position >= 2; number /= 100) {
      int pair = (int) (number % 100);
      int tens = (pair * 103) >>> 10;
      target[--at] = (byte) ('0' + pair - 10 * tens);
      target[--at] = (byte) ('0' + tens);
    }
    if (at > position) {
      target[position] = (byte) ('0' + number);
    }
    return position + digits;
  }

  /** Splits the number into halves, quarters and digits, dividing all parts of a word at once. */
  private static long eightDigits(int number) {
    long fours = (number / 10_000) | (long) (number % 10_000) << 32;
    long hundreds = ((fours * 5243) >>> 19) & 0x0000007f0000007fL;
    long pairs = hundreds | (fours - 100 * hundreds) << 16;
    long tens = ((pairs * 103) >>> 10) & 0x000f000f000f000fL;
    return tens | (pairs - 10 * tens) << 8 | 0x3030303030303030L;
  }

  static long powerOfTen(int exponent) {
    return POWERS_OF_TEN[exponent];
  }
}
