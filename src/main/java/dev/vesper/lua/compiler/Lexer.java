package dev.vesper.lua.compiler;

import static dev.vesper.command.CommandException.error;

import dev.vesper.lua.LuaError;
import dev.vesper.lua.Numbers;
import dev.vesper.lua.Source;
import dev.vesper.lua.Values;
import java.util.List;
import java.util.Set;

/** Cuts source into tokens. */
final class Lexer {
  /**
   * A token.
   *
   * @param kind the keyword or symbol itself, or one of the four constants of the lexer
   * @param text what an error message quotes
   * @param value the name, string or number
   * @param line the line on which it ends
   */
  record Token(String kind, String text, Object value, int line) {}

  static final String NAME = "<name>";
  static final String STRING = "<string>";
  static final String NUMBER = "<number>";
  static final String END = "<eof>";

  private static final int LONGEST_QUOTE = 1000;
  private static final List<String> LONG_SYMBOLS = List.of("...", "..", "==", "~=", "<=", ">=");
  private static final Set<String> KEYWORDS =
      Set.of(
          ("and break do else elseif end false for function if in local nil not or repeat return"
                  + " then true until while")
              .split(" ", -1));

  private final String text;
  private final Source source;
  private int at;
  private int line = 1;

  Lexer(String text, Source source) {
    this.text = text;
    this.source = source;
  }

  LuaError error(String message) {
    return LuaCompiler.error(source, line, message);
  }

  LuaError error(String message, String near) {
    String quote = Values.untilZero(near.substring(0, Math.min(near.length(), LONGEST_QUOTE)));
    return error(message + " near '" + quote + "'");
  }

  Token next() {
    skipBlanks();
    int c = peek(0);
    if (c < 0) {
      return symbol(END);
    } else if (isDigit(c) || (c == '.' && isDigit(peek(1)))) {
      return number();
    } else if (isWordPart(c)) {
      int start = at;
      skipWord();
      String word = text.substring(start, at);
      return new Token(KEYWORDS.contains(word) ? word : NAME, word, word, line);
    } else if (c == '"' || c == '\'') {
      return quoted((char) c);
    } else if (c == '[' && (peek(1) == '[' || peek(1) == '=')) {
      int level = bracketLevel();
      if (peek(level + 1) != '[') {
        throw error("invalid long string delimiter", text.substring(at, at + level + 1));
      }
      int start = at;
      String value = bracketed(level, "string");
      return new Token(STRING, text.substring(start, at), value, line);
    }
    for (String symbol : LONG_SYMBOLS) {
      if (text.startsWith(symbol, at)) {
        at += symbol.length();
        return symbol(symbol);
      }
    }
    at++;
    return symbol(c < ' ' || c == 127 ? "char(" + c + ")" : String.valueOf((char) c));
  }

  private Token symbol(String kind) {
    return new Token(kind, kind, kind, line);
  }

  private int peek(int ahead) {
    return at + ahead < text.length() ? text.charAt(at + ahead) : -1;
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  private static boolean isWordPart(int c) {
    return isDigit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  }

  private static boolean isLineBreak(int c) {
    return c == '\n' || c == '\r';
  }

  private void skipWord() {
    while (isWordPart(peek(0))) {
      at++;
    }
  }

  private boolean skipLineBreak() {
    if (!isLineBreak(peek(0))) {
      return false;
    }
    at += isLineBreak(peek(1)) && peek(1) != peek(0) ? 2 : 1;
    line++;
    return true;
  }

  private void skipBlanks() {
    while (true) {
      if (peek(0) == '-' && peek(1) == '-') {
        at += 2;
        skipComment();
      } else if (!Numbers.isSpace(peek(0))) {
        return;
      } else if (!skipLineBreak()) {
        at++;
      }
    }
  }

  private void skipComment() {
    if (peek(0) == '[' && peek(bracketLevel() + 1) == '[') {
      bracketed(bracketLevel(), "comment");
      return;
    }
    while (peek(0) >= 0 && !isLineBreak(peek(0))) {
      at++;
    }
  }

  private Token number() {
    int start = at;
    while (isDigit(peek(0)) || peek(0) == '.') {
      at++;
    }
    if (peek(0) == 'e' || peek(0) == 'E') {
      at += peek(1) == '+' || peek(1) == '-' ? 2 : 1;
    }
    skipWord();
    String word = text.substring(start, at);
    Double value = Numbers.parse(word);
    if (value == null) {
      throw error("malformed number", word);
    }
    return new Token(NUMBER, word, value, line);
  }

  private Token quoted(char quote) {
    StringBuilder value = new StringBuilder().append(quote);
    for (at++; peek(0) != quote; ) {
      int c = peek(0);
      if (c < 0 || isLineBreak(c)) {
        throw error("unfinished string", c < 0 ? END : value.toString());
      }
      at++;
      if (c == '\\') {
        escape(value);
      } else {
        value.append((char) c);
      }
    }
    at++;
    String content = value.substring(1);
    return new Token(STRING, value.append(quote).toString(), content, line);
  }

  private void escape(StringBuilder value) {
    if (skipLineBreak()) {
      value.append('\n');
    } else if (isDigit(peek(0))) {
      int code = 0;
      for (int digits = 0; digits < 3 && isDigit(peek(0)); digits++) {
        code = code * 10 + text.charAt(at++) - '0';
      }
      if (code > 255) {
        throw error("escape sequence too large", value.toString());
      }
      value.append((char) code);
    } else if (peek(0) >= 0) {
      char c = text.charAt(at++);
      int known = "abfnrtv".indexOf(c);
      value.append(known < 0 ? c : "\007\b\f\n\r\t\013".charAt(known));
    }
  }

  /** How many equals signs follow the bracket here. */
  private int bracketLevel() {
    int level = 0;
    while (peek(level + 1) == '=') {
      level++;
    }
    return level;
  }

  private String bracketed(int level, String what) {
    at += level + 2;
    skipLineBreak();
    StringBuilder value = new StringBuilder();
    while (peek(0) != ']' || bracketLevel() != level || peek(level + 1) != ']') {
      if (peek(0) < 0) {
        throw error("unfinished long " + what, END);
      } else if (level == 0 && peek(0) == '[' && peek(1) == '[') {
        throw error("nesting of [[...]] is deprecated", "[");
      }
      value.append(skipLineBreak() ? '\n' : text.charAt(at++));
    }
    at += level + 2;
    return value.toString();
  }
}
