package dev.vesper.command.args;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.bytes.Integers;
import dev.vesper.bytes.LongDouble;
import dev.vesper.command.Argv;
import dev.vesper.command.Call;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.keyspace.Database;
import dev.vesper.type.Value;

/** Reads numbers from a command's words, or ends the command with Redis's error for that. */
public final class Arguments {
  public static final String NOT_AN_INTEGER = Argv.NOT_AN_INTEGER;
  public static final String NOT_A_FLOAT = "value is not a valid float";
  public static final String NOT_POSITIVE = "value is out of range, must be positive";

  private Arguments() {}

  public static long integer(Bytes text) {
    return integer(text, NOT_AN_INTEGER);
  }

  public static long integer(Bytes text, String error) {
    long value = Integers.parse(text);
    if (!Integers.isValid(value, text)) {
      throw error(error);
    }
    return value;
  }

  public static long integer(Bytes text, long min, long max) {
    long value = integer(text);
    if (value < min || value > max) {
      throw error("value is out of range, value must between " + min + " and " + max);
    }
    return value;
  }

  /** With one error both for other text and for a number out of range. */
  public static long integer(Bytes text, long min, long max, String error) {
    long value = integer(text, error);
    if (value < min || value > max) {
      throw error(error);
    }
    return value;
  }

  /** The database that a word names. */
  public static Database database(Call call, Bytes index) {
    long number = integer(index, Integer.MIN_VALUE, Integer.MAX_VALUE);
    if (number < 0 || number >= call.config().get(GeneralSettings.DATABASES)) {
      throw error("DB index is out of range");
    }
    return call.db((int) number);
  }

  /** Zero or more. */
  public static long count(Bytes text) {
    return integer(text, 0, Long.MAX_VALUE, NOT_POSITIVE);
  }

  public static double decimal(Bytes text) {
    return decimal(text, NOT_A_FLOAT);
  }

  public static double decimal(Bytes text, String error) {
    double value = Doubles.parse(text);
    if (Double.isNaN(value)) {
      throw error(error);
    }
    return value;
  }

  public static LongDouble longDouble(Bytes text, String error) {
    LongDouble value = LongDouble.parse(text);
    if (value == null) {
      throw error(error);
    }
    return value;
  }

  /** When a wait of so many seconds ends. Zero is {@link Value#NEVER}. */
  public static long deadlineInSeconds(Bytes text, long now) {
    LongDouble seconds = longDouble(text, "timeout is not a float or out of range");
    double millis = Doubles.parse(text) * 1000;
    if (!seconds.isFinite() || Double.isNaN(millis) || Math.abs(millis) >= 0x1p63) {
      throw error(text.at(0) == '-' ? "timeout is negative" : "timeout is out of range");
    }
    return deadline((long) Math.ceil(millis), now);
  }

  /** When a wait of so many milliseconds ends. Zero is {@link Value#NEVER}. */
  public static long deadlineInMillis(Bytes text, long now) {
    return deadline(integer(text, "timeout is not an integer or out of range"), now);
  }

  private static long deadline(long millis, long now) {
    if (millis < 0) {
      throw error("timeout is negative");
    }
    if (millis > Long.MAX_VALUE - now) {
      throw error("timeout is out of range");
    }
    return millis == 0 ? Value.NEVER : now + millis;
  }
}
