package dev.vesper.json.path;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.tree.JsonException;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.json.tree.JsonText;
import dev.vesper.memory.Meter;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/** Turns a path's text into selectors, by recursive descent. */
final class PathParser {
  private static final int MOST_NESTING = 16;

  private final Bytes text;
  private int at;
  private int nesting;

  PathParser(Bytes text) {
    this.text = text;
  }

  /** A legacy path has no dollar sign, and need not begin with a dot. */
  List<Selector> parse(boolean isLegacy) {
    List<Selector> selectors = new ArrayList<>(4);
    if (!isLegacy) {
      at++;
    } else if (text.is(".")) {
      return selectors;
    } else if (peek() != '.') {
      selectors.add(afterDot());
    }
    segments(selectors);
    require(at == text.length(), "a dot or a bracket");
    return selectors;
  }

  private void segments(List<Selector> selectors) {
    for (skipSpace(); peek() == '.' || peek() == '['; skipSpace()) {
      if (take('.')) {
        if (take('.')) {
          selectors.add(new Selector.Descent());
        }
        selectors.add(afterDot());
      } else {
        selectors.add(bracket());
      }
    }
  }

  private Selector afterDot() {
    if (peek() == '[') {
      return bracket();
    } else if (take('*')) {
      return new Selector.Children(null);
    }
    int start = at;
    while (isInName(peek())) {
      at++;
    }
    require(at > start, "a name");
    return new Selector.Names(List.of(text.slice(start, at)));
  }

  private boolean isInName(int c) {
    if (c >= 'a' && c <= 'z') {
      return true;
    }
    return c > ' ' && (nesting > 0 ? ".[]()'\",*=!<>&|~" : ".[]()'\",*").indexOf(c) < 0;
  }

  private Selector bracket() {
    at++;
    Selector selector;
    if (token("*")) {
      selector = new Selector.Children(null);
    } else if (token("?")) {
      selector = new Selector.Children(nested());
    } else if (isQuote(peek())) {
      List<Bytes> names = new ArrayList<>(2);
      do {
        names.add(quoted());
      } while (token(","));
      selector = new Selector.Names(names);
    } else {
      selector = positions();
    }
    require(token("]"), "']'");
    return selector;
  }

  private Selector positions() {
    long first = peek() == ':' ? 0 : integer();
    if (token(":")) {
      long end = startsNumber() ? integer() : Long.MAX_VALUE;
      long step = token(":") && startsNumber() ? integer() : 1;
      require(step > 0, "a step above zero");
      return new Selector.Slice(first, end, step);
    }
    List<Long> indexes = new ArrayList<>(2);
    indexes.add(first);
    while (token(",")) {
      indexes.add(integer());
    }
    return new Selector.Indexes(indexes);
  }

  private boolean startsNumber() {
    skipSpace();
    return peek() == '-' || isDigit(peek());
  }

  private long integer() {
    skipSpace();
    boolean isNegative = take('-');
    require(isDigit(peek()), "an index, a quoted name, '*' or '?'");
    long value = 0;
    while (isDigit(peek())) {
      value = Math.min(Integer.MAX_VALUE, value * 10 + text.at(at++) - '0');
    }
    return isNegative ? -value : value;
  }

  /** As in Redis, a backslash escapes a quote or itself, and otherwise stands for itself. */
  private Bytes quoted() {
    skipSpace();
    int quote = peek();
    require(isQuote(quote), "a quoted name");
    at++;
    ByteArrayOutputStream name = new ByteArrayOutputStream();
    while (!take(quote)) {
      require(peek() >= 0, "a closing quote");
      int c = text.at(at++);
      name.write(c == '\\' && (isQuote(peek()) || peek() == '\\') ? text.at(at++) : c);
    }
    return Bytes.wrap(name.toByteArray());
  }

  private Condition nested() {
    if (++nesting > MOST_NESTING) {
      throw new JsonException("a path's filters are nested more than " + MOST_NESTING + " deep");
    }
    Condition condition = junction(false);
    nesting--;
    return condition;
  }

  private Condition junction(boolean needsAll) {
    List<Condition> parts = new ArrayList<>();
    do {
      parts.add(needsAll ? test() : junction(true));
    } while (token(needsAll ? "&&" : "||"));
    return parts.size() == 1 ? parts.get(0) : new Condition.Junction(needsAll, parts);
  }

  private Condition test() {
    if (token("(")) {
      Condition inner = nested();
      require(token(")"), "')'");
      return inner;
    }
    Condition.Term left = term();
    if (token("=~")) {
      Condition.Term pattern = term();
      return new Condition.Matches(
          left,
          pattern,
          pattern instanceof Condition.Literal literal && literal.node().kind() == JsonKind.STRING
              ? Regex.of(literal.node().text())
              : null);
    }
    for (Condition.Operator operator : Condition.Operator.values()) {
      if (token(operator.sign)) {
        return new Condition.Comparison(left, operator, term());
      }
    }
    return new Condition.Exists(left);
  }

  private Condition.Term term() {
    boolean isAbsolute = token("$");
    if (isAbsolute || take('@')) {
      List<Selector> selectors = new ArrayList<>();
      segments(selectors);
      return new Condition.Query(isAbsolute, selectors);
    } else if (isQuote(peek())) {
      return new Condition.Literal(JsonNode.string(quoted(), Bytes.EMPTY));
    }
    int start = at;
    while (Character.isLetterOrDigit(peek()) || "+-.".indexOf(peek()) >= 0) {
      at++;
    }
    require(at > start, "a value, '@' or '$'");
    return new Condition.Literal(JsonText.parse(text.slice(start, at), Meter.NONE));
  }

  private int peek() {
    return at < text.length() ? text.at(at) : -1;
  }

  private boolean take(int c) {
    boolean isNext = peek() == c;
    at += isNext ? 1 : 0;
    return isNext;
  }

  private boolean token(String sign) {
    skipSpace();
    for (int i = 0; i < sign.length(); i++) {
      if (at + i == text.length() || text.at(at + i) != sign.charAt(i)) {
        return false;
      }
    }
    at += sign.length();
    return true;
  }

  private void skipSpace() {
    while (peek() == ' ') {
      at++;
    }
  }

  private static boolean isQuote(int c) {
    return c == '"' || c == '\'';
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  private void require(boolean isThere, String expected) {
    if (!isThere) {
      throw new JsonException("invalid path: expected " + expected + " at position " + (at + 1));
    }
  }
}
