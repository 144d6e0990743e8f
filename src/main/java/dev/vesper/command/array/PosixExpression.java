package dev.vesper.command.array;

import static dev.vesper.command.CommandException.error;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.memory.Meter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.function.Predicate;

/** An extended regular expression on bytes, rewritten for RE2/J, which matches in linear time. */
final class PosixExpression implements Predicate<Bytes> {
  private static final int MOST_REPEATS = 255;

  /** Counted repeats are written out when they are compiled, and nested ones multiply. */
  private static final int MOST_STEPS = 4096;

  private static final int DEEPEST = 64;
  private static final int STEP_BYTES = 256;

  /** Bytes past ASCII become private characters, which have no other case. */
  private static final int PRIVATE = 0xe000;

  private final String source;
  private final StringBuilder rewritten = new StringBuilder();
  private final Deque<Long> outerSteps = new ArrayDeque<>();
  private final Pattern pattern;
  private int at;
  private long steps;

  /** Those of what a repeat would apply to, which is 0 if there is nothing. */
  private long lastSteps;

  private boolean repeated;
  private int lastStart;
  private final Deque<Integer> groupStarts = new ArrayDeque<>();

  PosixExpression(Bytes expression, boolean ignoreCase, Meter meter) {
    if (expression.isEmpty()) {
      throw error("regular expression is empty");
    }
    source = new Characters(expression).toString();
    while (at < source.length()) {
      rewriteNext();
    }
    if (!outerSteps.isEmpty()) {
      throw invalid("Missing ')'");
    }
    meter.require(steps * STEP_BYTES);
    try {
      pattern =
          Pattern.compile(
              rewritten.toString(), Pattern.DOTALL | (ignoreCase ? Pattern.CASE_INSENSITIVE : 0));
    } catch (PatternSyntaxException e) {
      throw invalid(
          e.getDescription().contains("class range")
              ? "Invalid character range"
              : "Invalid regexp");
    }
  }

  /** The most that one byte of a text can take. */
  long steps() {
    return steps;
  }

  @Override
  public boolean test(Bytes text) {
    return pattern.matcher(new Characters(text)).find();
  }

  private void rewriteNext() {
    char next = source.charAt(at++);
    switch (next) {
      case '\\' -> atom(escape());
      case '[' -> atom(bracket());
      case '(' -> open();
      case ')' -> close();
      case '|' -> {
        atom("|");
        lastSteps = 0;
      }
      case '*', '+', '?' -> repeat(String.valueOf(next), 1);
      case '{' -> bounds();
      default -> atom(String.valueOf(next));
    }
    if (steps > MOST_STEPS) {
      throw invalid("Too large once its repeats are written out");
    }
  }

  private void atom(String text) {
    lastStart = rewritten.length();
    rewritten.append(text);
    lastSteps = 1;
    steps++;
    repeated = false;
  }

  private String escape() {
    if (at == source.length()) {
      throw invalid("Trailing backslash");
    }
    char next = source.charAt(at++);
    if (next >= '1' && next <= '9') {
      throw error("regular expression backreferences are not supported");
    } else if (next == 'x'
        && source.length() - at >= 2
        && source.substring(at, at + 2).chars().allMatch(HexFormat::isHexDigit)) {
      at += 2;
      return literal(character(HexFormat.fromHexDigits(source, at - 2, at)));
    }
    return next == '<' || next == '>'
        ? "\\b"
        : "abBdDfnrsStwW".indexOf(next) >= 0 ? "\\" + next : literal(next);
  }

  private static String literal(char character) {
    return "\\x{" + Integer.toHexString(character) + "}";
  }

  /** Between brackets a backslash stands for itself. */
  private String bracket() {
    StringBuilder set = new StringBuilder("[");
    if (source.startsWith("^", at)) {
      set.append(source.charAt(at++));
    }
    for (int first = at; at == first || !source.startsWith("]", at); ) {
      int nameEnd = source.startsWith("[:", at) ? source.indexOf(":]", at + 2) : -1;
      if (at == source.length()) {
        throw invalid("Missing ']'");
      } else if (nameEnd >= 0) {
        set.append(source, at, nameEnd + 2);
        at = nameEnd + 2;
      } else {
        char next = source.charAt(at++);
        set.append(next == '-' ? "-" : literal(next));
      }
    }
    at++;
    return set.append(']').toString();
  }

  private void open() {
    if (groupStarts.size() == DEEPEST) {
      throw invalid("Groups are nested too deeply");
    }
    groupStarts.push(rewritten.length());
    outerSteps.push(steps++);
    lastSteps = 0;
    int flagsEnd = at + 1;
    while (source.startsWith("?", at)
        && flagsEnd < source.length()
        && "iU-".indexOf(source.charAt(flagsEnd)) >= 0) {
      flagsEnd++;
    }
    if (source.startsWith("?", at) && flagsEnd < source.length()) {
      int end = source.charAt(flagsEnd) == ')' ? flagsEnd : flagsEnd + 1;
      rewritten.append('(').append(source, at, end);
      at = end;
    } else {
      rewritten.append("(?:");
    }
  }

  private void close() {
    if (outerSteps.isEmpty()) {
      atom("\\)");
      return;
    }
    rewritten.append(')');
    lastSteps = steps - outerSteps.pop();
    lastStart = groupStarts.pop();
    repeated = false;
  }

  private void bounds() {
    int end = source.indexOf('}', at);
    if (end < 0) {
      throw invalid("Missing '}'");
    }
    String range = source.substring(at, end);
    at = end + 1;
    if (!range.matches("\\d{1,9}|\\d{0,9},\\d{0,9}")) {
      throw invalid("Invalid contents of {}");
    }
    int comma = range.indexOf(',');
    int least = Integer.parseInt("0" + (comma < 0 ? range : range.substring(0, comma)));
    boolean open = range.endsWith(",");
    int most = open ? least : Integer.parseInt(range.substring(comma + 1));
    if (Math.max(least, most) > MOST_REPEATS) {
      throw invalid("Maximum repetition in {} larger than " + MOST_REPEATS);
    } else if (least > most) {
      throw invalid("Invalid contents of {}");
    }
    repeat("{" + least + "," + (open ? "" : most) + "}", Math.max(1, most));
  }

  /** As in Redis, a repeat of nothing is nothing. */
  private void repeat(String operator, int copies) {
    if (source.startsWith("*", at) || source.startsWith("+", at)) {
      throw invalid("Invalid use of repetition operators");
    }
    // To be lazy changes what is matched, and not whether.
    at += source.startsWith("?", at) ? 1 : 0;
    if (lastSteps == 0) {
      return;
    } else if (repeated) {
      rewritten.insert(lastStart, "(?:").append(')');
    }
    rewritten.append(operator);
    steps += lastSteps * (copies - 1) + 1;
    lastSteps = lastSteps * copies + 1;
    repeated = true;
  }

  private static CommandException invalid(String why) {
    return error("invalid regular expression: " + why);
  }

  private static char character(int value) {
    return (char) (value < 0x80 ? value : PRIVATE + value);
  }

  private record Characters(Bytes bytes) implements CharSequence {
    @Override
    public int length() {
      return bytes.length();
    }

    @Override
    public char charAt(int index) {
      return character(bytes.at(index));
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return new Characters(bytes.slice(start, end));
    }

    @Override
    public String toString() {
      return new StringBuilder(length()).append(this, 0, length()).toString();
    }
  }
}
