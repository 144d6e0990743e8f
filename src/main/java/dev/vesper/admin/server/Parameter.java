package dev.vesper.admin.server;

import dev.vesper.resp.wire.RespWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One of a command's arguments, as COMMAND DOCS describes it and redis-cli hints at it. It is read
 * from the syntax in the command table: {@code [optional]}, {@code <this | that>}, {@code KEYWORD
 * value} and {@code repeated [repeated ...]}.
 */
record Parameter(
    String name,
    String type,
    String token,
    boolean optional,
    boolean multiple,
    List<Parameter> parts) {
  private static final Pattern SYMBOL = Pattern.compile("[\\[\\]<>|]|[^\\[\\]<>| ]+");
  private static final Pattern KEY =
      Pattern.compile("(new|dest|source)?key\\d?|source|destination");
  private static final String MORE = "...";

  static List<Parameter> parse(String syntax) {
    Deque<String> symbols = new ArrayDeque<>();
    SYMBOL.matcher(syntax).results().forEach(symbol -> symbols.add(symbol.group()));
    return sequence(symbols);
  }

  private static List<Parameter> sequence(Deque<String> symbols) {
    List<Parameter> sequence = new ArrayList<>();
    while (!symbols.isEmpty()
        && !"]>|".contains(symbols.getFirst())
        && !symbols.getFirst().equals(MORE)) {
      String symbol = symbols.removeFirst();
      if (symbol.equals("[") || symbol.equals("<")) {
        addGroup(sequence, symbols, symbol.equals("["));
      } else {
        sequence.add(word(symbol));
      }
    }
    return sequence;
  }

  private static void addGroup(List<Parameter> sequence, Deque<String> symbols, boolean optional) {
    List<Parameter> choices = new ArrayList<>();
    List<Parameter> last;
    String end;
    do {
      last = sequence(symbols);
      choices.add(join(last));
      end = symbols.removeFirst();
    } while (end.equals("|"));
    Parameter group =
        choices.size() == 1
            ? choices.get(0)
            : new Parameter(choices.get(0).name, "oneof", "", false, false, choices);
    if (!end.equals(MORE)) {
      sequence.add(group.with(optional, group.multiple));
      return;
    }
    symbols.removeFirst();
    List<Parameter> before =
        sequence.subList(Math.max(0, sequence.size() - last.size()), sequence.size());
    boolean repeats = before.equals(last);
    if (repeats) {
      before.clear();
    }
    sequence.add(group.with(!repeats, true));
  }

  private static Parameter word(String word) {
    String lower = word.toLowerCase(Locale.ROOT);
    if (word.equals(word.toUpperCase(Locale.ROOT))) {
      return new Parameter(lower, "pure-token", word, false, false, List.of());
    }
    return new Parameter(
        word, KEY.matcher(word).matches() ? "key" : "string", "", false, false, List.of());
  }

  /** A keyword becomes the token of what follows it. */
  private static Parameter join(List<Parameter> sequence) {
    if (sequence.size() == 1) {
      return sequence.get(0);
    }
    Parameter first = sequence.get(0);
    if (first.type.equals("pure-token") && !first.optional) {
      Parameter rest = join(sequence.subList(1, sequence.size()));
      if (rest.token.isEmpty() && !rest.optional) {
        return new Parameter(rest.name, rest.type, first.token, false, rest.multiple, rest.parts);
      }
    }
    return new Parameter(first.name, "block", "", false, false, List.copyOf(sequence));
  }

  private Parameter with(boolean isOptional, boolean isMultiple) {
    return new Parameter(name, type, token, isOptional, isMultiple, parts);
  }

  static void describe(List<Parameter> parameters, RespWriter reply) {
    reply.array(parameters.size());
    parameters.forEach(parameter -> parameter.describe(reply));
  }

  private void describe(RespWriter reply) {
    List<String> flags =
        Stream.of(optional ? "optional" : "", multiple ? "multiple" : "")
            .filter(flag -> !flag.isEmpty())
            .toList();
    reply.map(3 + (token.isEmpty() ? 0 : 1) + (flags.isEmpty() ? 0 : 1));
    reply.field("name").bulk(name);
    reply.field("type").bulk(type);
    if (!token.isEmpty()) {
      reply.field("token").bulk(token);
    }
    if (!flags.isEmpty()) {
      CommandDescription.words(flags, reply.field("flags"));
    }
    if (parts.isEmpty()) {
      reply.field("display_text").bulk(name);
    } else {
      describe(parts, reply.field("arguments"));
    }
  }
}
