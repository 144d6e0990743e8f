package dev.vesper.search.expr;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Needle;
import dev.vesper.command.CommandException;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import dev.vesper.type.zset.GeoPoint;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The functions of expressions. */
final class Functions {
  /** The longest text that a function makes, and the most pieces that it splits one into. */
  private static final int MOST_BYTES = 1 << 20;

  private static final int MOST_PIECES = 1024;

  private final String name;
  private final List<Expression> args;

  private Functions(String name, List<Expression> args) {
    this.name = name;
    this.args = args;
  }

  static Expression call(String name, List<Expression> args) {
    return new Functions(name, args).compile();
  }

  private Expression compile() {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "log" -> math(Math::log);
      case "log2" -> math(x -> Math.log(x) / Math.log(2));
      case "abs" -> math(Math::abs);
      case "ceil" -> math(Math::ceil);
      case "floor" -> math(Math::floor);
      case "exp" -> math(Math::exp);
      case "sqrt" -> math(Math::sqrt);
      case "upper" -> of(1, 1, v -> v[0] instanceof String text ? Texts.upper(text) : Values.NULL);
      case "lower" -> of(1, 1, v -> v[0] instanceof String text ? Texts.lower(text) : Values.NULL);
      case "startswith" -> of(2, 2, v -> Values.of(text(v, 0).startsWith(text(v, 1))));
      case "contains" -> of(2, 2, v -> occurrences(text(v, 0), text(v, 1)));
      case "strlen" -> of(1, 1, v -> (double) text(v, 0).length());
      case "substr" -> of(3, 3, this::substring);
      case "format" -> of(1, Integer.MAX_VALUE, this::format);
      case "split" -> of(1, 3, this::split);
      case "to_number" -> of(1, 1, Functions::toNumber);
      case "to_str" -> of(1, 1, v -> Values.text(v[0]));
      case "exists" -> exists();
      case "geodistance" -> of(2, 4, Functions::distance);
      case "timefmt" -> of(1, 2, v -> Times.format(v[0], v.length > 1 ? text(v, 1) : "%FT%TZ"));
      case "parsetime" -> of(2, 2, v -> Times.parse(text(v, 0), text(v, 1)));
      case "minute" -> time(at -> at.truncatedTo(ChronoUnit.MINUTES).toEpochSecond());
      case "hour" -> time(at -> at.truncatedTo(ChronoUnit.HOURS).toEpochSecond());
      case "day" -> time(at -> at.truncatedTo(ChronoUnit.DAYS).toEpochSecond());
      case "month" -> time(at -> at.withDayOfMonth(1).truncatedTo(ChronoUnit.DAYS).toEpochSecond());
      case "dayofweek" -> time(at -> at.getDayOfWeek().getValue() % 7);
      case "dayofmonth" -> time(ZonedDateTime::getDayOfMonth);
      case "dayofyear" -> time(at -> at.getDayOfYear() - 1);
      case "monthofyear" -> time(at -> at.getMonthValue() - 1);
      case "year" -> time(ZonedDateTime::getYear);
      case "matched_terms" -> throw Words.unsupported("matched_terms");
      default -> throw CommandException.of("Unknown function name '" + Texts.clip(name) + "'");
    };
  }

  private Expression of(int fewest, int most, Function<Object[], Object> body) {
    if (args.size() < fewest || args.size() > most) {
      throw CommandException.of("Invalid arguments for function '" + name + "'");
    }
    return row -> {
      Object[] values = new Object[args.size()];
      for (int i = 0; i < values.length; i++) {
        values[i] = args.get(i).evaluate(row);
      }
      return body.apply(values);
    };
  }

  private Expression math(DoubleUnaryOperator function) {
    return of(1, 1, v -> function.applyAsDouble(Values.number(v[0])));
  }

  private Expression time(ToLongFunction<ZonedDateTime> function) {
    return of(
        1,
        1,
        v ->
            Times.at(v[0])
                .<Object>map(at -> (double) function.applyAsLong(at))
                .orElse(Values.NULL));
  }

  private Expression exists() {
    if (args.size() == 1 && args.get(0) instanceof Expression.Property property) {
      return row -> Values.of(!Values.isNull(row[property.place()]));
    }
    return of(1, 1, v -> Values.of(!Values.isNull(v[0])));
  }

  private String text(Object[] values, int index) {
    if (values[index] instanceof String text) {
      return text;
    }
    throw CommandException.of(
        "Invalid type for argument " + index + " in function '" + name + "'. Expected a string");
  }

  private static Object toNumber(Object[] values) {
    double number = Values.number(values[0]);
    if (Double.isNaN(number)) {
      throw CommandException.of(
          "to_number: cannot convert string '" + Texts.clip(Values.text(values[0])) + "'");
    }
    return number;
  }

  /** Overlapping ones count. */
  private static double occurrences(String text, String part) {
    return part.length() > text.length()
        ? 0
        : new Needle(Bytes.of(part), false).count(Bytes.of(text), Integer.MAX_VALUE);
  }

  private Object substring(Object[] values) {
    String text = text(values, 0);
    long offset = (int) Values.number(values[1]);
    long count = (int) Values.number(values[2]);
    long from = Math.max(0, Math.min(offset < 0 ? text.length() + offset : offset, text.length()));
    long length = count < 0 ? Math.max(0, text.length() - from + count) : count;
    return text.substring((int) from, (int) Math.min(from + length, text.length()));
  }

  private Object format(Object[] values) {
    String pattern = text(values, 0);
    StringBuilder out = new StringBuilder();
    int next = 1;
    for (int i = 0; i < pattern.length(); i++) {
      if (pattern.charAt(i) != '%') {
        out.append(pattern.charAt(i));
      } else if (++i == pattern.length()) {
        throw CommandException.of("Bad format string!");
      } else if (pattern.charAt(i) == '%') {
        out.append('%');
      } else if (next == values.length) {
        throw CommandException.of("Not enough arguments for format");
      } else if (pattern.charAt(i) != 's') {
        throw CommandException.of("Unknown format specifier passed");
      } else {
        Object value = values[next++];
        String piece = Values.isNull(value) ? "(null)" : Values.text(value);
        if (out.length() + (long) piece.length() > MOST_BYTES) {
          throw CommandException.of("format would make a text of more than 1 MB");
        }
        out.append(piece);
      }
    }
    return out.toString();
  }

  private Object split(Object[] values) {
    String text = text(values, 0);
    BitSet separators = characters(values.length > 1 ? text(values, 1) : ",");
    BitSet stripped = characters(values.length > 2 ? text(values, 2) : " ");
    List<Object> pieces = new ArrayList<>();
    for (int start = 0, at = 0; at <= text.length() && pieces.size() < MOST_PIECES; at++) {
      if (at == text.length() || separators.get(text.charAt(at))) {
        int end = at;
        while (start < end && stripped.get(text.charAt(start))) {
          start++;
        }
        while (start < end && stripped.get(text.charAt(end - 1))) {
          end--;
        }
        if (start < end) {
          pieces.add(text.substring(start, end));
        }
        start = at + 1;
      }
    }
    return pieces;
  }

  private static BitSet characters(String text) {
    BitSet all = new BitSet();
    text.chars().forEach(all::set);
    return all;
  }

  /** Each of the two points is one text, or two numbers. */
  private static Object distance(Object[] values) {
    double[] numbers =
        Stream.of(values)
            .flatMap(
                value ->
                    value instanceof String text
                        ? Stream.of(text.split("[, ]+", 3))
                        : Stream.of(value))
            .mapToDouble(Values::number)
            .toArray();
    if (numbers.length != 4 || Arrays.stream(numbers).anyMatch(Double::isNaN)) {
      return Double.NaN;
    }
    GeoPoint from = new GeoPoint(numbers[0], numbers[1]);
    return Math.round(from.distanceTo(new GeoPoint(numbers[2], numbers[3])) * 100) / 100.0;
  }
}
