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

  /** A test, with the most steps that it can take for one byte of a text. */
  record Compiled(Predicate<Bytes> test, long steps) {}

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

  Compiled compile(boolean ignoreCase, Meter meter) {
    return switch (kind) {
      case EXACT -> {
        Predicate<Bytes> contained = substring(ignoreCase, meter);
        yield new Compiled(text -> text.length() == pattern.length() && contained.test(text), 1);
      }
      case MATCH -> new Compiled(substring(ignoreCase, meter), 1);
      case GLOB ->
          new Compiled(
              ignoreCase ? text -> Glob.matches(pattern, text, true) : new Glob(pattern),
              pattern.length());
      case RE -> {
        PosixExpression expression = new PosixExpression(pattern, ignoreCase, meter);
        yield new Compiled(expression, expression.steps());
      }
    };
  }

  private Predicate<Bytes> substring(boolean ignoreCase, Meter meter) {
    meter.require((long) Integer.BYTES * pattern.length());
    return new Needle(pattern, ignoreCase);
  }
}
