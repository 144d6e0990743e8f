package dev.vesper.search.query;

import dev.vesper.command.CommandException;
import dev.vesper.search.text.Texts;
import dev.vesper.search.text.Tokenizer;
import dev.vesper.search.work.Words;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The characters of a query, and the parameters that it may name. */
final class Scanner {
  /** Other punctuation only separates words. */
  private static final String SYNTAX = "()|-~@*%\"$\\{}[]:=;";

  /** Each use of a parameter may copy it. */
  private static final int MOST_REPEATED_BYTES = 4 << 20;

  private final String text;
  private final Map<String, String> params;
  final int dialect;
  private final Set<String> used = new HashSet<>();
  private long repeated;
  private int at;
  private String last = "";

  Scanner(String text, Map<String, String> params, int dialect) {
    this.text = text;
    this.params = params;
    this.dialect = dialect;
  }

  /** The character right here, or zero at the end. */
  char here() {
    return ahead(0);
  }

  char ahead(int count) {
    return at + count < text.length() ? text.charAt(at + count) : 0;
  }

  /** The next character that means something between words. */
  char peek() {
    while (at < text.length()
        && !Tokenizer.isWordPart(here())
        && SYNTAX.indexOf(here()) < 0
        && !isAtSingleQuote()) {
      at++;
    }
    return here();
  }

  private boolean isAtSingleQuote() {
    return here() == '\''
        && dialect > 1
        && (at == 0 || " (:|".indexOf(text.charAt(at - 1)) >= 0)
        && text.indexOf('\'', at + 1) > 0;
  }

  /** The next character that is no blank. */
  char next() {
    while (at < text.length() && here() <= ' ') {
      at++;
    }
    return here();
  }

  boolean isAt(String token) {
    next();
    return text.regionMatches(true, at, token, 0, token.length());
  }

  boolean take(String token) {
    boolean found = isAt(token);
    at += found ? token.length() : 0;
    return found;
  }

  /** Only if no blank comes first. */
  boolean takeHere(char wanted) {
    boolean found = here() == wanted;
    at += found ? 1 : 0;
    return found;
  }

  void expect(String token) {
    if (!take(token)) {
      throw syntax();
    }
  }

  boolean isAtWord() {
    return Tokenizer.isWordPart(here()) || here() == '\\' || here() == '$';
  }

  /** A word as it stands, without its escapes. */
  String name() {
    int end = Tokenizer.endOfWord(text, at);
    if (end == at) {
      throw syntax();
    }
    last = Texts.unescape(text.substring(at, end));
    at = end;
    return last;
  }

  /** A word, or the value of a parameter. Dialect 1 has none. */
  String word() {
    return takeHere('$') && dialect > 1 ? param(name()) : name();
  }

  String param(String name) {
    String value = params.get(name);
    if (value == null) {
      throw CommandException.of("No such parameter `" + Texts.clip(name) + "`");
    }
    repeated += used.add(name) ? 0 : value.length();
    if (repeated > MOST_REPEATED_BYTES) {
      throw CommandException.of("A query may repeat only 4 MB of its parameters");
    }
    return value;
  }

  /** Up to one of these characters or the end, with its escapes. */
  String until(String stops) {
    int start = at;
    while (at < text.length() && stops.indexOf(here()) < 0) {
      at += here() == '\\' ? 2 : 1;
    }
    at = Math.min(at, text.length());
    last = at > start ? text.substring(start, at) : last;
    return text.substring(start, at);
  }

  /** What stands between the quote that is here and the next, with its escapes. */
  String quoted() {
    char quote = text.charAt(at++);
    String inside = until(String.valueOf(quote));
    if (!takeHere(quote)) {
      throw syntax();
    }
    return inside;
  }

  /** An argument in brackets or braces: a run without blanks, or a parameter's value. */
  String argument() {
    next();
    String word = until(" \t\r\n,;()[]{}|=");
    takeHere(',');
    if (word.isEmpty()) {
      throw syntax();
    }
    int dollar = word.startsWith("-$") || word.startsWith("+$") ? 1 : 0;
    if (word.charAt(dollar) != '$') {
      return Texts.unescape(word);
    }
    String value = param(word.substring(dollar + 1));
    return word.startsWith("-") ? value.startsWith("-") ? value.substring(1) : "-" + value : value;
  }

  double number() {
    return number(argument());
  }

  double number(String word) {
    double number = Words.parse(word);
    if (Double.isNaN(number)) {
      throw syntax();
    }
    return number;
  }

  boolean isAtEnd() {
    peek();
    return at >= text.length();
  }

  CommandException syntax() {
    return fault("Syntax error");
  }

  CommandException fault(String what) {
    return CommandException.of(what + " at offset " + at + " near " + Texts.clip(last));
  }
}
