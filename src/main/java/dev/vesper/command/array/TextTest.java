package dev.vesper.command.array;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.bytes.Needle;
import dev.vesper.command.CommandException;
import dev.vesper.command.args.Options;
import dev.vesper.memory.Meter;
import java.util.Locale;
import java.util.function.Predicate;

/** One of ARGREP's predicates. */
record TextTest(Kind kind, Bytes pattern) {
  enum Kind {
    EXACT,
    MATCH,
    GLOB,
    RE
  }

  private static final int LONGEST_EXPRESSION = 2048;

  static TextTest take(Options options) {
    for (Kind kind : Kind.values()) {
      if (options.take(kind.name().toLowerCase(Locale.ROOT), 1)) {
        Bytes pattern = options.next();
        if (kind == Kind.RE && pattern.length() > LONGEST_EXPRESSION) {
          throw error(
              "regular expression is too long, maximum is " + LONGEST_EXPRESSION + " bytes");
        }
        return new TextTest(kind, pattern);
      }
    }
    throw CommandException.syntax();
  }

  Predicate<Bytes> compile(boolean ignoreCase, Meter meter) {
    return switch (kind) {
      case EXACT -> {
        Predicate<Bytes> contained = substring(ignoreCase, meter);
        yield text -> text.length() == pattern.length() && contained.test(text);
      }
      case MATCH -> substring(ignoreCase, meter);
      case GLOB -> ignoreCase ? text -> Glob.matches(pattern, text, true) : new Glob(pattern);
      case RE -> new PosixExpression(pattern, ignoreCase, meter);
    };
  }

  private Predicate<Bytes> substring(boolean ignoreCase, Meter meter) {
    meter.require((long) Integer.BYTES * pattern.length());
    return new Needle(pattern, ignoreCase);
  }
}
