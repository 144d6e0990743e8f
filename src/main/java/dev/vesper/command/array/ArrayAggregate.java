package dev.vesper.command.array;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.bytes.LongDouble;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.array.ArrayValue;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.LongBinaryOperator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** AROP: one figure of the elements in a range. Sums and bit operations pass over other text. */
final class ArrayAggregate {
  private static final int DIGITS = 17;

  private ArrayAggregate() {}

  static void register(CommandTable.Family family) {
    family
        .add(
            "arop key start end <SUM | MIN | MAX | AND | OR | XOR | MATCH value | USED>",
            -5,
            READONLY)
        .key(1, READS)
        .runs(ArrayAggregate::run, "Adds, compares, combines or counts the elements in a range.");
  }

  private static void run(Call call) {
    long one = Indexes.parse(call.arg(2));
    long other = Indexes.parse(call.arg(3));
    String name = CommandException.clip(call.arg(4)).toLowerCase(Locale.ROOT);
    BiConsumer<RespWriter, Iterable<ArrayValue.Element>> operation =
        switch (name) {
          case "sum" -> (reply, range) -> numbers(reply, range, LongDouble::plus);
          case "min" ->
              (reply, range) -> numbers(reply, range, BinaryOperator.minBy(LongDouble::compare));
          case "max" ->
              (reply, range) -> numbers(reply, range, BinaryOperator.maxBy(LongDouble::compare));
          case "and" -> (reply, range) -> bits(reply, range, (a, b) -> a & b);
          case "or" -> (reply, range) -> bits(reply, range, (a, b) -> a | b);
          case "xor" -> (reply, range) -> bits(reply, range, (a, b) -> a ^ b);
          case "match" -> (reply, range) -> count(reply, range, call.arg(5)::equals);
          case "used" -> (reply, range) -> count(reply, range, value -> true);
          default -> throw error("unknown operation");
        };
    if (name.equals("match") && call.size() != 6) {
      throw error("MATCH requires a value argument");
    } else if (!name.equals("match") && call.size() != 5) {
      throw CommandException.arity(call.command());
    }
    operation.accept(
        call.reply(),
        ArrayCommands.read(call).range(Indexes.lower(one, other), Indexes.higher(one, other)));
  }

  private static void count(
      RespWriter reply, Iterable<ArrayValue.Element> range, Predicate<Bytes> test) {
    long count = 0;
    for (ArrayValue.Element element : range) {
      count += test.test(element.value()) ? 1 : 0;
    }
    reply.integer(count);
  }

  private static void numbers(
      RespWriter reply, Iterable<ArrayValue.Element> range, BinaryOperator<LongDouble> operator) {
    LongDouble result = null;
    for (ArrayValue.Element element : range) {
      LongDouble number = LongDouble.parse(element.value());
      if (number != null) {
        result = result == null ? number : operator.apply(result, number);
      }
    }
    reply.bulkOrNull(result == null ? null : Bytes.of(format(result)));
  }

  /** C's {@code %.17Lg}. */
  private static String format(LongDouble number) {
    if (!number.isFinite()) {
      return number.isNaN() ? "nan" : number.isNegative() ? "-inf" : "inf";
    }
    BigDecimal rounded =
        number.exact().round(new MathContext(DIGITS, RoundingMode.HALF_EVEN)).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -4 && exponent < DIGITS
        ? rounded.toPlainString()
        : rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString()
            + String.format(Locale.ROOT, "e%+03d", exponent);
  }

  private static void bits(
      RespWriter reply, Iterable<ArrayValue.Element> range, LongBinaryOperator operator) {
    Long result = null;
    for (ArrayValue.Element element : range) {
      Long number = truncated(element.value());
      if (number != null) {
        result = result == null ? number : Long.valueOf(operator.applyAsLong(result, number));
      }
    }
    if (result == null) {
      reply.nullBulk();
    } else {
      reply.integer(result);
    }
  }

  private static @Nullable Long truncated(Bytes text) {
    if (Integers.isInteger(text)) {
      return Integers.parse(text);
    }
    LongDouble number = LongDouble.parse(text);
    return number == null ? null : number.truncated();
  }
}
