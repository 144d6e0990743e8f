package dev.vesper.json.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.memory.Meter;
import org.jspecify.annotations.Nullable;

/**
 * The fast path for short text that is well formed and has no escapes. It copies strings as they
 * lie, where Jackson would decode them. At anything else it gives up, and Jackson takes the whole
 * text. The fuzzer holds the two to the same result.
 */
final class PlainText {
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final int MOST_LONG_DIGITS = 18;
  private static final int MOST_DECIMAL_DIGITS = 15;
  private static final int LONGEST_NUMBER = 40;

  private final byte[] in;
  private final int end;
  private final JsonBuilder out;
  private int at;

  private PlainText(Bytes text, JsonBuilder out) {
    this.in = text.array();
    this.at = text.offset();
    this.end = at + text.length();
    this.out = out;
  }

  static @Nullable JsonNode parse(Bytes text, Meter meter) {
    PlainText parser = new PlainText(text, new JsonBuilder(text.length(), meter));
    return parser.value() && parser.next() < 0 ? parser.out.build() : null;
  }

  /** The next byte that is not white space, which it does not take. -1 at the end. */
  private int next() {
    return at < end && in[at] > ' ' ? in[at] : afterSpace();
  }

  private int afterSpace() {
    for (; at < end; at++) {
      int c = in[at] & 0xff;
      if (c > ' ' || (c != ' ' && c != '\n' && c != '\t' && c != '\r')) {
        return c;
      }
    }
    return -1;
  }

  private boolean take(int c) {
    boolean isNext = next() == c;
    at += isNext ? 1 : 0;
    return isNext;
  }

  private boolean value() {
    return switch (next()) {
      case '"' -> string(false);
      case '{' -> container(true);
      case '[' -> container(false);
      case 't' -> constant("true", Layout.TRUE);
      case 'f' -> constant("false", Layout.FALSE);
      case 'n' -> constant("null", Layout.NULL);
      default -> number();
    };
  }

  private boolean container(boolean isObject) {
    at++;
    out.begin(isObject);
    int close = isObject ? '}' : ']';
    int entries = 0;
    if (next() != close) {
      do {
        if ((isObject && !(next() == '"' && string(true) && take(':'))) || !value()) {
          return false;
        }
        entries++;
      } while (take(','));
    }
    out.end(entries);
    return take(close);
  }

  private boolean constant(String word, int tag) {
    for (int i = 0; i < word.length(); i++) {
      if (at == end || in[at++] != word.charAt(i)) {
        return false;
      }
    }
    out.constant(tag);
    return true;
  }

  private boolean string(boolean isKey) {
    int start = at + 1;
    int stop = special(start);
    boolean isAscii = true;
    for (; stop < end && in[stop] < 0; stop = special(stop + 1)) {
      isAscii = false;
    }
    if (stop == end
        || in[stop] != '"'
        || (!isAscii && !JsonText.isUtf8(new Bytes(in, start, stop - start)))) {
      return false;
    }
    at = stop + 1;
    out.text(in, start, stop - start, isKey);
    return true;
  }

  /** The first quote, backslash, control character or byte beyond ASCII, a word at a time. */
  private int special(int from) {
    for (; end - from >= Long.BYTES; from += Long.BYTES) {
      long word = LittleEndian.getLong(in, from);
      long found =
          (word
                  | (word - ONES * ' ')
                  | ((word ^ (ONES * '"')) - ONES)
                  | ((word ^ (ONES * '\\')) - ONES))
              & HIGH_BITS;
      if (found != 0) {
        return from + (Long.numberOfTrailingZeros(found) >> 3);
      }
    }
    while (from < end && in[from] >= ' ' && in[from] != '"' && in[from] != '\\') {
      from++;
    }
    return from;
  }

  private boolean number() {
    int start = at;
    boolean isNegative = is('-');
    int first = at;
    long digits = digits(0);
    int count = at - first;
    if (count == 0 || (count > 1 && in[first] == '0')) {
      return false;
    }
    int scale = 0;
    if (is('.')) {
      digits = digits(digits);
      scale = at - first - count - 1;
      if (scale == 0) {
        return false;
      }
    }
    boolean hasExponent = is('e') || is('E');
    if (hasExponent && !exponent()) {
      return false;
    } else if (!hasExponent && scale == 0) {
      out.integer(isNegative ? -digits : digits);
      return count <= MOST_LONG_DIGITS && (digits != 0 || !isNegative);
    } else if (!hasExponent && count + scale <= MOST_DECIMAL_DIGITS && digits != 0) {
      out.decimal(isNegative ? -digits : digits, scale);
      return true;
    } else if (at - start > LONGEST_NUMBER) {
      return false;
    }
    out.number(NumberInput.parseDouble(new String(in, start, at - start, ISO_8859_1), true));
    return true;
  }

  private boolean exponent() {
    if (!is('+')) {
      is('-');
    }
    int first = at;
    digits(0);
    return at > first;
  }

  private long digits(long value) {
    while (at < end && in[at] >= '0' && in[at] <= '9') {
      value = value * 10 + in[at++] - '0';
    }
    return value;
  }

  /** Takes the very next byte, if it is this one. */
  private boolean is(char c) {
    boolean isNext = at < end && in[at] == c;
    at += isNext ? 1 : 0;
    return isNext;
  }
}
