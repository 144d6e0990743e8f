package dev.vesper.lua.library;

import dev.vesper.lua.Args;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.Numbers;
import dev.vesper.lua.Values;
import java.util.Locale;

/** One run of {@code string.format}. */
final class Format {
  private static final int MOST_FLAGS = 5;
  private static final int NO_PRECISION = -1;

  /** From this length on, Lua 5.1 copies a string whole, zero bytes and all. */
  private static final int LONG_STRING = 100;

  private final Args args;
  private final String template;
  private final StringBuilder out = new StringBuilder(48);
  private int at;

  /** A {@link #bit} for each. */
  private int flags;

  private int width;
  private int precision;

  private Format(Args args) {
    this.args = args;
    this.template = args.string(1);
  }

  static Object format(Args args) {
    return new Format(args).run();
  }

  private String run() {
    int position = 1;
    while (at < template.length()) {
      char c = template.charAt(at++);
      if (c != '%') {
        out.append(c);
      } else if (peek() == '%') {
        out.append(template.charAt(at++));
      } else {
        position++;
        args.check(position <= args.count(), position, "no value");
        readOptions();
        convert(peek(), position);
        at++;
        args.machine().checkLength(out.length());
      }
    }
    return args.machine().finish(out);
  }

  private char peek() {
    return at < template.length() ? template.charAt(at) : 0;
  }

  private void readOptions() {
    int start = at;
    for (flags = 0; bit(peek()) != 0; at++) {
      flags |= bit(peek());
    }
    if (at - start > MOST_FLAGS) {
      throw new LuaError("invalid format (repeated flags)");
    }
    width = readNumber();
    precision = NO_PRECISION;
    if (peek() == '.') {
      at++;
      precision = readNumber();
    }
  }

  private int readNumber() {
    int value = 0;
    for (int digits = 0; peek() >= '0' && peek() <= '9'; digits++) {
      if (digits == 2) {
        throw new LuaError("invalid format (width or precision too long)");
      }
      value = value * 10 + template.charAt(at++) - '0';
    }
    return value;
  }

  private void convert(char style, int position) {
    switch (style) {
      case 'c' -> {
        int start = out.length();
        pad("", String.valueOf((char) (args.integer(position) & 0xff)), false);
        int zero = out.indexOf("\0", start);
        out.setLength(zero < 0 ? out.length() : zero);
      }
      case 'd', 'i' -> {
        long value = args.whole(position);
        String digits = Long.toUnsignedString(value < 0 ? -value : value);
        pad(sign(value < 0), widen(digits), precision == NO_PRECISION);
      }
      case 'o', 'u', 'x', 'X' -> unsigned(style, Numbers.toUnsigned(args.number(position)));
      case 'e', 'E', 'f', 'g', 'G' -> floating(style, args.number(position));
      case 'q' -> quote(args.string(position));
      case 's' -> string(args.string(position));
      default ->
          throw new LuaError("invalid option '%" + (style == 0 ? "" : style) + "' to 'format'");
    }
  }

  private void unsigned(char style, long value) {
    String digits = widen(Long.toUnsignedString(value, style == 'o' ? 8 : style == 'u' ? 10 : 16));
    String prefix = "";
    if (has('#') && style == 'o' && !digits.startsWith("0")) {
      prefix = "0";
    } else if (has('#') && value != 0 && (style == 'x' || style == 'X')) {
      prefix = "0" + style;
    }
    pad(prefix, style == 'X' ? digits.toUpperCase(Locale.ROOT) : digits, precision == NO_PRECISION);
  }

  private void floating(char style, double value) {
    char lower = Character.toLowerCase(style);
    String digits =
        Numbers.magnitude(value, lower, precision == NO_PRECISION ? 6 : precision, has('#'));
    pad(
        sign(Numbers.isNegative(value)),
        style == lower ? digits : digits.toUpperCase(Locale.ROOT),
        Double.isFinite(value));
  }

  private void string(String text) {
    if (precision != NO_PRECISION) {
      pad("", Values.untilZero(text.substring(0, Math.min(precision, text.length()))), false);
    } else {
      pad("", text.length() >= LONG_STRING ? text : Values.untilZero(text), false);
    }
  }

  private void quote(String text) {
    out.append('"');
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '"', '\\', '\n' -> out.append('\\').append(c);
        case '\r' -> out.append("\\r");
        case 0 -> out.append("\\000");
        default -> out.append(c);
      }
      args.machine().checkLength(out.length());
    }
    out.append('"');
  }

  private boolean has(char flag) {
    return (flags & bit(flag)) != 0;
  }

  private static int bit(char c) {
    return switch (c) {
      case '-', '+', ' ', '#', '0' -> 1 << (c - ' ');
      default -> 0;
    };
  }

  private String sign(boolean negative) {
    if (negative) {
      return "-";
    }
    return has('+') ? "+" : has(' ') ? " " : "";
  }

  /** An integer's precision is its least number of digits. */
  private String widen(String digits) {
    if (precision == 0 && digits.equals("0")) {
      return "";
    }
    return precision > digits.length() ? "0".repeat(precision - digits.length()) + digits : digits;
  }

  private void pad(String prefix, String body, boolean takesZeros) {
    int missing = Math.max(0, width - prefix.length() - body.length());
    if (missing == 0) {
      out.append(prefix).append(body);
    } else if (has('-')) {
      out.append(prefix).append(body).append(" ".repeat(missing));
    } else if (has('0') && takesZeros) {
      out.append(prefix).append("0".repeat(missing)).append(body);
    } else {
      out.append(" ".repeat(missing)).append(prefix).append(body);
    }
  }
}
