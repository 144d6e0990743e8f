package dev.vesper.search.expr;

import dev.vesper.command.CommandException;
import dev.vesper.search.text.Texts;
import dev.vesper.search.text.Tokenizer;
import dev.vesper.search.work.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Parses by precedence climbing. */
final class ExpressionParser {
  private static final int MOST_DEPTH = 128;

  /** A chain of operators is as deep on the stack as it is long. */
  private static final int MOST_TERMS = 1024;

  /** From the loosest. Of two that begin alike, the longer comes first. */
  private static final List<List<String>> OPERATORS =
      List.of(
          List.of("||"),
          List.of("&&"),
          List.of("==", "!=", "<=", ">=", "<", ">"),
          List.of("+", "-"),
          List.of("*", "/", "%"),
          List.of("^"));

  private static final int COMPARISONS = 2;

  private final String text;
  private final ToIntFunction<String> places;
  private final Map<String, String> params;
  private final List<Integer> read = new ArrayList<>();
  private long paramBytes;
  private int at;
  private int depth;
  private int terms;

  ExpressionParser(String text, ToIntFunction<String> places, Map<String, String> params) {
    this.text = text;
    this.places = places;
    this.params = params;
  }

  Expression parse(LongConsumer size) {
    Expression whole = binary(0);
    if (peek() != 0 || at < text.length()) {
      throw syntax();
    }
    return row -> {
      long bytes = text.length() + paramBytes + 16L * terms;
      for (int place : read) {
        bytes += Values.weight(row[place]);
      }
      size.accept(bytes);
      return whole.evaluate(row);
    };
  }

  private Expression binary(int loosest) {
    if (++depth > MOST_DEPTH || ++terms > MOST_TERMS) {
      throw CommandException.of("The expression is too long or too deeply nested");
    }
    Expression left = operand();
    for (int level = OPERATORS.size() - 1; level >= loosest; level--) {
      for (String operator = operator(level); operator != null; operator = operator(level)) {
        left = combine(operator, left, binary(operator.equals("^") ? level : level + 1));
      }
    }
    depth--;
    return left;
  }

  private @Nullable String operator(int level) {
    for (String operator : OPERATORS.get(level)) {
      if (take(operator)) {
        return operator;
      }
    }
    return null;
  }

  private static Expression combine(String operator, Expression a, Expression b) {
    return switch (operator) {
      case "||" ->
          row -> Values.of(Values.isTrue(a.evaluate(row)) || Values.isTrue(b.evaluate(row)));
      case "&&" ->
          row -> Values.of(Values.isTrue(a.evaluate(row)) && Values.isTrue(b.evaluate(row)));
      case "==" -> comparison(a, b, order -> order == 0);
      case "!=" -> comparison(a, b, order -> order != 0);
      case "<=" -> comparison(a, b, order -> order <= 0);
      case ">=" -> comparison(a, b, order -> order >= 0);
      case "<" -> comparison(a, b, order -> order < 0);
      case ">" -> comparison(a, b, order -> order > 0);
      case "+" -> arithmetic(a, b, Double::sum);
      case "-" -> arithmetic(a, b, (x, y) -> x - y);
      case "*" -> arithmetic(a, b, (x, y) -> x * y);
      case "/" -> arithmetic(a, b, (x, y) -> x / y);
      case "%" -> arithmetic(a, b, (x, y) -> x % y);
      default -> arithmetic(a, b, Math::pow);
    };
  }

  private static Expression comparison(Expression a, Expression b, IntPredicate holds) {
    return row -> Values.of(holds.test(Values.compare(a.evaluate(row), b.evaluate(row))));
  }

  private static Expression arithmetic(Expression a, Expression b, DoubleBinaryOperator operator) {
    return row -> operator.applyAsDouble(number(a.evaluate(row)), number(b.evaluate(row)));
  }

  private static double number(Object value) {
    double number = Values.number(value);
    if (Double.isNaN(number) && !(value instanceof Double)) {
      throw CommandException.of("Could not convert value to a number");
    }
    return number;
  }

  private Expression operand() {
    char first = peek();
    if (take("(")) {
      Expression inner = binary(0);
      expect(")");
      return inner;
    } else if (take("!")) {
      Expression inner = binary(COMPARISONS + 1);
      return row -> Values.of(!Values.isTrue(inner.evaluate(row)));
    } else if (take("-") || take("+")) {
      double sign = first == '-' ? -1 : 1;
      return arithmetic(row -> sign, binary(OPERATORS.size()), (x, y) -> x * y);
    } else if (take("@")) {
      String name = word();
      int place = places.applyAsInt(name);
      read.add(place);
      return new Expression.Property(name, place);
    } else if (take("$")) {
      String name = word();
      String value = params.get(name);
      if (value == null) {
        throw CommandException.of("No such parameter `" + Texts.clip(name) + "`");
      }
      paramBytes += value.length();
      return row -> value;
    } else if (first == '"' || first == '\'') {
      String value = quoted(first);
      return row -> value;
    } else if (first == '.' || (first >= '0' && first <= '9')) {
      Double value = literal();
      return row -> value;
    }
    return named(word());
  }

  private Expression named(String name) {
    if (take("(")) {
      List<Expression> args = new ArrayList<>();
      if (!take(")")) {
        do {
          args.add(binary(0));
        } while (take(","));
        expect(")");
      }
      return Functions.call(name, args);
    } else if (name.equalsIgnoreCase("null")) {
      return row -> Values.NULL;
    } else if (name.equalsIgnoreCase("inf")) {
      return row -> Double.POSITIVE_INFINITY;
    }
    throw CommandException.of("Unknown symbol '" + Texts.clip(name) + "'");
  }

  private double literal() {
    int start = at;
    while (at < text.length()
        && ("0123456789.eE".indexOf(text.charAt(at)) >= 0
            || ("+-".indexOf(text.charAt(at)) >= 0 && "eE".indexOf(text.charAt(at - 1)) >= 0))) {
      at++;
    }
    double value = Words.parse(text.substring(start, at));
    if (Double.isNaN(value)) {
      throw syntax();
    }
    return value;
  }

  private String quoted(char quote) {
    int start = ++at;
    while (at < text.length() && text.charAt(at) != quote) {
      at += text.charAt(at) == '\\' ? 2 : 1;
    }
    if (at >= text.length()) {
      throw syntax();
    }
    return Texts.unescape(text.substring(start, at++));
  }

  private String word() {
    int start = at;
    at = Tokenizer.endOfWord(text, at);
    if (at == start) {
      throw syntax();
    }
    return Texts.unescape(text.substring(start, at));
  }

  private char peek() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    return at < text.length() ? text.charAt(at) : 0;
  }

  private boolean take(String token) {
    boolean found = peek() == token.charAt(0) && text.startsWith(token, at);
    at += found ? token.length() : 0;
    return found;
  }

  private void expect(String token) {
    if (!take(token)) {
      throw syntax();
    }
  }

  private CommandException syntax() {
    String near = text.substring(Math.min(at, text.length()));
    return CommandException.of("Syntax error at offset " + at + " near '" + Texts.clip(near) + "'");
  }
}
