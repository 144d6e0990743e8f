package dev.vesper.command.array;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.CommandException;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.array.ArrayValue;

/** An array's unsigned indexes, in commands and replies. */
final class Indexes {
  private Indexes() {}

  static long parse(Bytes word) {
    long index = parseAny(word);
    if (index == ArrayValue.NONE) {
      throw invalid();
    }
    return index;
  }

  /** Also the number after the last index. */
  static long parseAny(Bytes word) {
    long number = Integers.parse(word);
    if (number >= 0) {
      return number;
    }
    String text = CommandException.clip(word).stripLeading();
    try {
      if (word.indexOf(0, 0) < 0 && word.length() <= 128) {
        return text.matches("-0+") ? 0 : Long.parseUnsignedLong(text);
      }
      throw invalid();
    } catch (NumberFormatException e) {
      throw invalid();
    }
  }

  private static CommandException invalid() {
    return error("invalid array index");
  }

  static boolean isBelow(long one, long other) {
    return Long.compareUnsigned(one, other) < 0;
  }

  static long lower(long one, long other) {
    return isBelow(one, other) ? one : other;
  }

  static long higher(long one, long other) {
    return isBelow(one, other) ? other : one;
  }

  /** Whether so many places from an index on all have indexes. */
  static boolean fit(long first, int count) {
    return !isBelow(ArrayValue.NONE - first, count);
  }

  static Bytes format(long index) {
    return index >= 0 ? Bytes.of(index) : Bytes.of(Long.toUnsignedString(index));
  }

  /** RESP's integers are signed. */
  static void reply(RespWriter reply, long index) {
    if (index >= 0) {
      reply.integer(index);
    } else {
      reply.bigNumber(Long.toUnsignedString(index));
    }
  }
}
