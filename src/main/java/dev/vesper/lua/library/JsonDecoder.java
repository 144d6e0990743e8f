package dev.vesper.lua.library;

import dev.vesper.bytes.Bytes;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Numbers;
import dev.vesper.lua.library.JsonLibrary.Option;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One run of {@code cjson.decode}. */
final class JsonDecoder {
  /** The kinds of token, by the names that errors give them. */
  private enum Token {
    T_OBJ_BEGIN,
    T_OBJ_END,
    T_ARR_BEGIN,
    T_ARR_END,
    T_COLON,
    T_COMMA,
    T_STRING,
    T_NUMBER,
    T_BOOLEAN,
    T_NULL,
    T_END,
    T_ERROR
  }

  /** About what a value takes in a table, besides its text. */
  private static final int BYTES_PER_VALUE = 96;

  /** In a class of their own, to be compiled only if a number needs them. */
  private static final class Syntax {
    /** What C's {@code strtod} takes, which is more than JSON allows. */
    static final Pattern NUMBER =
        Pattern.compile(
            "(?i)[-+]?(0x(\\p{XDigit}++\\.?\\p{XDigit}*+|\\.\\p{XDigit}++)(p[-+]?\\d++)?"
                + "|(\\d++\\.?\\d*+|\\.\\d++)(e[-+]?\\d++)?|inf(inity)?|nan)");

    static final Pattern NOT_JSON = Pattern.compile("(?i)\\+|-?(0[x\\d]|inf|nan)");
  }

  private final Machine machine;
  private final JsonLibrary settings;
  private final String text;
  private @Nullable LuaTable arrayMark;
  private int at;
  private Token token = Token.T_END;
  private int tokenStart;

  /** The token's value, or what is wrong with it. */
  private Object content = "";

  private long made;

  JsonDecoder(Machine machine, JsonLibrary settings, String text) {
    this.machine = machine;
    this.settings = settings;
    this.text = text;
  }

  Object decode() {
    if (text.length() >= 2 && (peek(0) == 0 || peek(1) == 0)) {
      throw new LuaError("JSON parser does not support UTF-16 or UTF-32");
    }
    advance();
    Object value = value(1);
    advance();
    expect(Token.T_END, "the end");
    machine.allocate(made + text.length());
    return value;
  }

  private Object value(int depth) {
    made += BYTES_PER_VALUE;
    machine.checkMemory(made);
    return switch (token) {
      case T_STRING, T_NUMBER, T_BOOLEAN, T_NULL -> content;
      case T_OBJ_BEGIN -> object(depth);
      case T_ARR_BEGIN -> array(depth);
      default -> throw unexpected("value");
    };
  }

  private LuaTable object(int depth) {
    LuaTable table = open(depth);
    for (boolean more = token != Token.T_OBJ_END; more; ) {
      expect(Token.T_STRING, "object key string");
      Object key = content;
      advance();
      expect(Token.T_COLON, "colon");
      advance();
      table.set(key, value(depth + 1));
      more = continues(Token.T_OBJ_END, "comma or object end");
    }
    return table;
  }

  private LuaTable array(int depth) {
    LuaTable table = open(depth);
    if (settings.get(Option.MARK_ARRAYS) == 1) {
      arrayMark =
          arrayMark == null
              ? new Library().value(JsonLibrary.ARRAY_MARK, true).table().freeze()
              : arrayMark;
      table.setMetatable(arrayMark);
    }
    int index = 1;
    for (boolean more = token != Token.T_ARR_END; more; ) {
      table.setItem(index++, value(depth + 1));
      more = continues(Token.T_ARR_END, "comma or array end");
    }
    return table;
  }

  private LuaTable open(int depth) {
    if (depth > Math.min(JsonLibrary.DEEPEST, settings.get(Option.DECODE_DEPTH))) {
      throw new LuaError(
          "Found too many nested data structures (" + depth + ") at character " + at);
    }
    advance();
    return new LuaTable();
  }

  private boolean continues(Token closer, String expected) {
    advance();
    if (token == closer) {
      return false;
    }
    expect(Token.T_COMMA, expected);
    advance();
    return true;
  }

  private void expect(Token wanted, String expected) {
    if (token != wanted) {
      throw unexpected(expected);
    }
  }

  private LuaError unexpected(String expected) {
    Object found = token == Token.T_ERROR ? content : token;
    return new LuaError(
        "Expected " + expected + " but found " + found + " at character " + (tokenStart + 1));
  }

  private char peek(int ahead) {
    return at + ahead < text.length() ? text.charAt(at + ahead) : 0;
  }

  private void advance() {
    char c = peek(0);
    while (c == ' ' || c == '\t' || c == '\n' || c == '\r') {
      at++;
      c = peek(0);
    }
    tokenStart = at;
    token =
        switch (c) {
          case 0 -> Token.T_END;
          case '{' -> mark(Token.T_OBJ_BEGIN);
          case '}' -> mark(Token.T_OBJ_END);
          case '[' -> mark(Token.T_ARR_BEGIN);
          case ']' -> mark(Token.T_ARR_END);
          case ':' -> mark(Token.T_COLON);
          case ',' -> mark(Token.T_COMMA);
          case '"' -> string();
          case 't' -> word("true", Token.T_BOOLEAN, true);
          case 'f' -> word("false", Token.T_BOOLEAN, false);
          default ->
              c == 'n' && text.startsWith("null", at)
                  ? word("null", Token.T_NULL, settings.nothing())
                  : number();
        };
  }

  private Token mark(Token kind) {
    at++;
    return kind;
  }

  private Token word(String word, Token kind, Object value) {
    if (!text.startsWith(word, at)) {
      return fault("invalid token");
    }
    at += word.length();
    content = value;
    return kind;
  }

  private Token fault(String problem) {
    tokenStart = at;
    content = problem;
    return Token.T_ERROR;
  }

  private Token number() {
    int sign = peek(0) == '-' ? 1 : 0;
    int length = sign;
    while (isDigit(peek(length)) || peek(length) == '.') {
      length++;
    }
    boolean regular =
        isDigit(peek(sign))
            && !(peek(sign) == '0' && isDigit(peek(sign + 1)))
            && !Character.isLetter(peek(length));
    double value = regular ? Numbers.parsePlain(text, at, at + length) : Double.NaN;
    if (Double.isNaN(value)) {
      return anyNumber();
    }
    content = value;
    at += length;
    return Token.T_NUMBER;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private Token anyNumber() {
    boolean looksLikeOne = isDigit(peek(0)) || peek(0) == '-';
    boolean irregular = Syntax.NOT_JSON.matcher(text).region(at, text.length()).lookingAt();
    if (irregular ? settings.get(Option.DECODE_INVALID) == 0 : !looksLikeOne) {
      return fault(looksLikeOne ? "invalid number" : "invalid token");
    }
    Matcher number = Syntax.NUMBER.matcher(text).region(at, text.length());
    Double value = number.lookingAt() ? Numbers.parse(number.group()) : null;
    return value == null ? fault("invalid number") : word(number.group(), Token.T_NUMBER, value);
  }

  private Token string() {
    int start = ++at;
    for (int end = start; end < text.length(); end++) {
      char c = text.charAt(end);
      if (c == '\\' || c == 0) {
        break;
      } else if (c == '"') {
        at = end;
        content = text.substring(start, end);
        return mark(Token.T_STRING);
      }
    }
    return escapedString();
  }

  private Token escapedString() {
    StringBuilder value = new StringBuilder();
    while (peek(0) != '"') {
      if (peek(0) == 0) {
        return fault("unexpected end of string");
      } else if (peek(0) != '\\') {
        value.append(text.charAt(at++));
      } else if (peek(1) != 'u') {
        int known = "\"\\/bfnrt".indexOf(peek(1));
        if (known < 0) {
          return fault("invalid escape code");
        }
        value.append("\"\\/\b\f\n\r\t".charAt(known));
        at += 2;
      } else if (!unicode(value)) {
        return fault("invalid unicode escape code");
      }
    }
    return word("\"", Token.T_STRING, value.toString());
  }

  /** Appends one escape, or a surrogate pair of them, in UTF-8. */
  private boolean unicode(StringBuilder value) {
    int code = codeUnit(0);
    if (code < 0 || Character.isLowSurrogate((char) code)) {
      return false;
    } else if (Character.isHighSurrogate((char) code)) {
      int low = codeUnit(6);
      if (low < 0 || !Character.isLowSurrogate((char) low)) {
        return false;
      }
      code = Character.toCodePoint((char) code, (char) low);
      at += 6;
    }
    at += 6;
    value.append(Bytes.ofUtf8(Character.toString(code)));
    return true;
  }

  private int codeUnit(int ahead) {
    boolean valid =
        text.startsWith("\\u", at + ahead)
            && IntStream.range(2, 6).allMatch(i -> HexFormat.isHexDigit(peek(ahead + i)));
    return valid ? HexFormat.fromHexDigits(text, at + ahead + 2, at + ahead + 6) : -1;
  }
}
