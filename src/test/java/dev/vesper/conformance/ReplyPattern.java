package dev.vesper.conformance;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Words;
import dev.vesper.testing.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the text of an expected reply into a test of a reply. */
final class ReplyPattern {
  private static final String MORE = "...";
  private static final Map<String, String> COMMON_ERRORS =
      Map.of(
          "!type", "WRONGTYPE Operation against a key holding the wrong kind of value",
          "!syntax", "ERR syntax error",
          "!integer", "ERR value is not an integer or out of range",
          "!float", "ERR value is not a valid float",
          "!positive", "ERR value is out of range, must be positive",
          "!nokey", "ERR no such key",
          "!arity", "ERR wrong number of arguments for ...");
  private static final Pattern TOKEN =
      Pattern.compile(
          "[%~>]?[\\[{]|[\\]}]|[-+]?\"(?:\\\\.|[^\"\\\\])*\"|[+=]?/(?:\\\\.|[^/\\\\])*/|[^ \\]}]+");

  private final Matcher tokens;
  private final Map<String, String> variables;

  private ReplyPattern(String text, Map<String, String> variables) {
    this.tokens = TOKEN.matcher(text);
    this.variables = variables;
  }

  /** A match stores in {@code variables} the text that each {@code <name>} stood for. */
  static Predicate<Reply> parse(String text, Map<String, String> variables) {
    if (text.matches("[-+][A-Za-z].*")) {
      return line(text.charAt(0), text.substring(1));
    }
    ReplyPattern parser = new ReplyPattern(text, variables);
    Predicate<Reply> pattern = parser.value(parser.next());
    if (parser.tokens.find()) {
      throw new IllegalArgumentException("more than one reply in " + text);
    }
    return pattern;
  }

  private String next() {
    if (!tokens.find()) {
      throw new IllegalArgumentException("a bracket is not closed");
    }
    return tokens.group();
  }

  private Predicate<Reply> value(String token) {
    char first = token.charAt(0);
    if (token.matches("[%~>]?[\\[{]")) {
      return aggregate(token.length() == 1 ? '*' : first, token.endsWith("["));
    } else if (token.equals("?")) {
      return reply -> !reply.isError();
    } else if (token.matches("<\\w+>")) {
      return reply -> {
        variables.put(token.substring(1, token.length() - 1), reply.text());
        return !reply.isError() && reply.type() != '_';
      };
    } else if (token.matches("[+=]?/.*/")) {
      char type = first == '/' ? '$' : first;
      Pattern regex =
          Pattern.compile(
              token.substring(token.indexOf('/') + 1, token.length() - 1), Pattern.DOTALL);
      return reply -> reply.type() == type && regex.matcher(reply.text()).find();
    } else if (token.matches(":-?\\d+\\.\\.\\d*")) {
      String[] ends = token.substring(1).split("\\.\\.", -1);
      long min = Long.parseLong(ends[0]);
      long max = ends[1].isEmpty() ? Long.MAX_VALUE : Long.parseLong(ends[1]);
      return reply -> reply.type() == ':' && reply.number() >= min && reply.number() <= max;
    } else if (COMMON_ERRORS.containsKey(token)) {
      return line('-', COMMON_ERRORS.get(token));
    } else if (token.matches("[-+]\".*")) {
      return line(first, unquoted(token.substring(1)));
    } else if (token.matches("[+:,#(].+|_|[$*]-1")) {
      return reply -> reply.toString().equals(token);
    }
    String text = first == '"' ? unquoted(token) : token;
    return reply -> reply.type() == '$' && reply.text().equals(text);
  }

  private Predicate<Reply> aggregate(char type, boolean ordered) {
    List<Predicate<Reply>> parts = new ArrayList<>();
    String token = next();
    for (; !token.equals(ordered ? "]" : "}") && !token.equals(MORE); token = next()) {
      parts.add(value(token));
    }
    boolean open = token.equals(MORE);
    if (open && !next().equals(ordered ? "]" : "}")) {
      throw new IllegalArgumentException(MORE + " must come last");
    }
    return reply ->
        reply.type() == type
            && (open
                ? reply.elements().size() >= parts.size()
                : reply.elements().size() == parts.size())
            && takesAll(parts, new ArrayList<>(reply.elements()), ordered);
  }

  /** Out of order, each part takes the first element that fits, so the exact ones go first. */
  private static boolean takesAll(List<Predicate<Reply>> parts, List<Reply> left, boolean ordered) {
    for (Predicate<Reply> part : parts) {
      if (!left.stream()
          .limit(ordered ? 1 : left.size())
          .filter(part)
          .findFirst()
          .map(left::remove)
          .orElse(false)) {
        return false;
      }
    }
    return true;
  }

  private static Predicate<Reply> line(char type, String text) {
    if (text.endsWith(MORE)) {
      String start = text.substring(0, text.length() - MORE.length());
      return reply -> reply.type() == type && reply.text().startsWith(start);
    }
    return reply -> reply.type() == type && reply.text().stripTrailing().equals(text);
  }

  private static String unquoted(String token) {
    return Words.split(Bytes.of(token)).get(0).toString();
  }
}
