package dev.vesper.conformance;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Words;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One line of a case. Without a command it reads the next reply, and without an expected reply it
 * only must not fail.
 */
record Step(String place, String connection, String command, boolean repeats, String expected) {
  static final String BLOCKS = "(blocks)";
  static final String SILENT = "(silent)";
  static final String CLOSED = "(closed)";

  private static final Pattern LINE =
      Pattern.compile("(?:([a-z]+)> )?(.*?)(?: *(?<![^ ])(->>?) (.+))?");

  static Step parse(String place, String line) {
    Matcher parts = LINE.matcher(line);
    if (!parts.matches() || Words.split(Bytes.of(parts.group(2))) == null) {
      throw new IllegalArgumentException(place + ": cannot split " + line);
    }
    return new Step(
        place,
        parts.group(1) == null ? "a" : parts.group(1),
        parts.group(2),
        "->>".equals(parts.group(3)),
        parts.group(4) == null ? "" : parts.group(4));
  }

  List<Bytes> words() {
    return Words.split(Bytes.of(command));
  }

  /** Whether this looks at what the command does, and not just at how it is taken in. */
  boolean checksBehaviour() {
    return !command.isEmpty()
        && !List.of("", "?", "!arity", "+QUEUED", SILENT).contains(expected)
        && !expected.contains("wrong number of arguments");
  }

  /** The command's name with its first argument, as COMMAND LIST writes a subcommand. */
  String name() {
    List<Bytes> words = words();
    return (words.get(0) + (words.size() > 1 ? "|" + words.get(1) : "")).toLowerCase(Locale.ROOT);
  }
}
