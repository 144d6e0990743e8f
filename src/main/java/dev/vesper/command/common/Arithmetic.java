package dev.vesper.command.common;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LongDouble;

/** The sums of the commands that increment, with their errors. */
public final class Arithmetic {
  private Arithmetic() {}

  public static long add(long value, long increment) {
    try {
      return Math.addExact(value, increment);
    } catch (ArithmeticException e) {
      throw error("increment or decrement would overflow");
    }
  }

  /** The sum, written out. */
  public static Bytes add(LongDouble value, LongDouble increment) {
    LongDouble sum = value.plus(increment);
    if (!sum.isFinite()) {
      throw error("increment would produce NaN or Infinity");
    }
    return sum.format();
  }
}
