package dev.vesper.lua.library;

import dev.vesper.bytes.Bytes;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.Numbers;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A pattern, cut into items. A malformed part is an item too: it fails only a match that gets
 * there.
 */
final class LuaPattern {
  /** What an item matches. */
  enum Kind {
    ONE,
    OPTIONAL,
    GREEDY,
    LAZY,
    OPEN,
    CLOSE,
    POSITION,
    BACK_REFERENCE,
    BALANCED,
    FRONTIER,
    END,
    MALFORMED
  }

  /**
   * An item.
   *
   * @param set the bytes that it takes
   * @param capture the number of the capture that it concerns, from 0
   * @param text the two delimiters of a balanced run, or what is malformed
   */
  record Item(Kind kind, IntPredicate set, int capture, String text) {}

  static final int BYTES_PER_CHARACTER = 128;

  private static final int MOST_CAPTURES = 32;

  private final List<Item> items = new ArrayList<>();
  private final Deque<Integer> open = new ArrayDeque<>();
  private final String text;
  private int at;
  private int captures;

  /** The text is without the caret that anchors it. A plain one has no special characters. */
  LuaPattern(String text, boolean plain) {
    this.text = text;
    try {
      while (at < text.length()) {
        if (plain) {
          add(Kind.ONE, exactly(text.charAt(at++)));
        } else {
          item();
        }
      }
    } catch (LuaError e) {
      items.add(new Item(Kind.MALFORMED, LuaPattern::any, 0, e.getMessage()));
    }
  }

  List<Item> items() {
    return items;
  }

  int captures() {
    return captures;
  }

  boolean isUnfinished(int capture) {
    return open.contains(capture);
  }

  private void item() {
    if (accept("(")) {
      if (captures == MOST_CAPTURES) {
        throw new LuaError("too many captures");
      } else if (accept(")")) {
        add(Kind.POSITION, captures++);
      } else {
        open.push(captures);
        add(Kind.OPEN, captures++);
      }
    } else if (accept(")")) {
      require(!open.isEmpty(), "invalid pattern capture");
      add(Kind.CLOSE, open.pop());
    } else if (at == text.length() - 1 && accept("$")) {
      add(Kind.END, 0);
    } else if (accept("%b")) {
      require(at + 2 <= text.length(), "unbalanced pattern");
      items.add(new Item(Kind.BALANCED, LuaPattern::any, 0, text.substring(at, at + 2)));
      at += 2;
    } else if (accept("%f")) {
      require(accept("["), "missing '[' after '%f' in pattern");
      add(Kind.FRONTIER, bracketed());
    } else if (text.charAt(at) == '%' && at + 1 < text.length() && isDigit(text.charAt(at + 1))) {
      int capture = text.charAt(at + 1) - '1';
      require(
          capture >= 0 && capture < captures && !isUnfinished(capture), "invalid capture index");
      add(Kind.BACK_REFERENCE, capture);
      at += 2;
    } else {
      repetition(single());
    }
  }

  private void repetition(IntPredicate set) {
    if (accept("+")) {
      add(Kind.ONE, set);
      add(Kind.GREEDY, set);
    } else if (accept("*")) {
      add(Kind.GREEDY, set);
    } else if (accept("-")) {
      add(Kind.LAZY, set);
    } else {
      add(accept("?") ? Kind.OPTIONAL : Kind.ONE, set);
    }
  }

  private IntPredicate single() {
    if (accept(".")) {
      return LuaPattern::any;
    } else if (accept("[")) {
      return bracketed();
    } else if (accept("%")) {
      require(at < text.length(), "malformed pattern (ends with '%')");
      return escaped(text.charAt(at++));
    }
    return exactly(text.charAt(at++));
  }

  private IntPredicate bracketed() {
    boolean negated = accept("^");
    int end = at;
    do {
      require(end < text.length(), "malformed pattern (missing ']')");
      end += text.charAt(end) == '%' ? 2 : 1;
    } while (!text.startsWith("]", end));
    BitSet set = new BitSet(256);
    while (at < end) {
      char c = text.charAt(at++);
      if (c == '%') {
        IntStream.range(0, 256).filter(escaped(text.charAt(at++))).forEach(set::set);
      } else if (at + 1 < end && text.charAt(at) == '-') {
        set.set(c, Math.max(c, text.charAt(at + 1) + 1));
        at += 2;
      } else {
        set.set(c);
      }
    }
    at = end + 1;
    if (negated) {
      set.flip(0, 256);
    }
    return set::get;
  }

  private static IntPredicate escaped(char letter) {
    IntPredicate named =
        switch (Bytes.lower(letter)) {
          case 'a' -> LuaPattern::isLetter;
          case 'c' -> c -> c < ' ' || c == 127;
          case 'd' -> LuaPattern::isDigit;
          case 'l' -> c -> c >= 'a' && c <= 'z';
          case 'p' -> c -> c > ' ' && c < 127 && !isLetter(c) && !isDigit(c);
          case 's' -> Numbers::isSpace;
          case 'u' -> c -> c >= 'A' && c <= 'Z';
          case 'w' -> c -> isLetter(c) || isDigit(c);
          case 'x' -> HexFormat::isHexDigit;
          case 'z' -> c -> c == 0;
          default -> null;
        };
    if (named == null) {
      return exactly(letter);
    }
    return letter >= 'a' ? named : named.negate();
  }

  private static IntPredicate exactly(char expected) {
    return c -> c == expected;
  }

  private static boolean any(int c) {
    return true;
  }

  private static boolean isLetter(int c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  private boolean accept(String expected) {
    boolean found = text.startsWith(expected, at);
    at += found ? expected.length() : 0;
    return found;
  }

  private void add(Kind kind, IntPredicate set) {
    items.add(new Item(kind, set, 0, ""));
  }

  private void add(Kind kind, int capture) {
    items.add(new Item(kind, LuaPattern::any, capture, ""));
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      throw new LuaError(problem);
    }
  }
}
