package dev.vesper.search.expr;

import dev.vesper.command.CommandException;
import dev.vesper.search.work.Words;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.Optional;

/** Unix seconds in UTC, to and from the formats of C's {@code strftime}. */
final class Times {
  private static final double LATEST = 1e15;
  private static final int LONGEST_FORMAT = 128;

  private Times() {}

  static Optional<ZonedDateTime> at(Object seconds) {
    double number = Values.number(seconds);
    return number >= 0 && number < LATEST
        ? Optional.of(Instant.ofEpochSecond((long) number).atZone(ZoneOffset.UTC))
        : Optional.empty();
  }

  static Object format(Object seconds, String format) {
    return at(seconds).<Object>map(formatter(format)::format).orElse(Values.NULL);
  }

  static Object parse(String text, String format) {
    try {
      TemporalAccessor parsed = formatter(format).parse(text);
      if (parsed.isSupported(ChronoField.INSTANT_SECONDS)) {
        return (double) parsed.getLong(ChronoField.INSTANT_SECONDS);
      }
      LocalDate day =
          LocalDate.of(
              field(parsed, ChronoField.YEAR, 1900),
              field(parsed, ChronoField.MONTH_OF_YEAR, 1),
              field(parsed, ChronoField.DAY_OF_MONTH, 1));
      return day.toEpochDay() * 86_400.0 + field(parsed, ChronoField.SECOND_OF_DAY, 0);
    } catch (DateTimeException notATime) {
      return Values.NULL;
    }
  }

  private static int field(TemporalAccessor parsed, ChronoField field, int otherwise) {
    return parsed.isSupported(field) ? parsed.get(field) : otherwise;
  }

  private static DateTimeFormatter formatter(String format) {
    if (format.length() > LONGEST_FORMAT) {
      throw CommandException.of("The format of a time is too long");
    }
    DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
    for (int i = 0; i < format.length(); i++) {
      if (format.charAt(i) != '%' || i + 1 == format.length()) {
        builder.appendLiteral(format.charAt(i));
      } else if (format.charAt(++i) == 's') {
        builder.appendValue(ChronoField.INSTANT_SECONDS);
      } else {
        builder.appendPattern(pattern(format.charAt(i)));
      }
    }
    return builder.toFormatter(Locale.US);
  }

  private static String pattern(char conversion) {
    return switch (conversion) {
      case 'Y' -> "uuuu";
      case 'y' -> "uu";
      case 'm' -> "MM";
      case 'd' -> "dd";
      case 'e' -> "ppd";
      case 'j' -> "DDD";
      case 'H' -> "HH";
      case 'I' -> "hh";
      case 'M' -> "mm";
      case 'S' -> "ss";
      case 'p' -> "a";
      case 'a' -> "EEE";
      case 'A' -> "EEEE";
      case 'b', 'h' -> "MMM";
      case 'B' -> "MMMM";
      case 'F' -> "uuuu-MM-dd";
      case 'D', 'x' -> "MM/dd/uu";
      case 'T', 'X' -> "HH:mm:ss";
      case 'R' -> "HH:mm";
      case 'c' -> "EEE MMM ppd HH:mm:ss uuuu";
      case 'z' -> "xx";
      case 'Z' -> "'GMT'";
      case '%' -> "'%'";
      default -> throw Words.unsupported("The time format %" + conversion);
    };
  }
}
