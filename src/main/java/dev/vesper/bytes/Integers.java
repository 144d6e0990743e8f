package dev.vesper.bytes;

/** 64-bit integers in their one canonical decimal form: no plus sign, space or leading zero. */
public final class Integers {
  /** What {@link #parse} returns for other text, and for the one number that has this value. */
  public static final long INVALID = Long.MIN_VALUE;

  /** The length of the longest, which is {@link Long#MIN_VALUE}. */
  public static final int MAX_LENGTH = 20;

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
    return parse(text.array(), text.offset(), text.length());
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
    int length = number < 0 ? 2 : 1;
    long negated = number < 0 ? number : -number;
    for (long bound = -10; negated <= bound; bound *= 10) {
      length++;
      if (bound == -1_000_000_000_000_000_000L) {
        break;
      }
    }
    return length;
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
    int end = position + length(number);
    int at = end;
    long rest = number < 0 ? number : -number;
    do {
      target[--at] = (byte) ('0' - rest % 10);
      rest /= 10;
    } while (rest != 0);
    if (number < 0) {
      target[position] = '-';
    }
    return end;
  }
}
