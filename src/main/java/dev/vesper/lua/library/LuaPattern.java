package dev.vesper.lua.library;

import dev.vesper.bytes.Bytes;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.Numbers;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.function.IntPredicate;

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
  record Item(Kind kind, ByteSet set, int capture, String text) {}

  static final int BYTES_PER_CHARACTER = 128;

  private static final int MOST_CAPTURES = 32;

  private final List<Item> items = new ArrayList<>();
  private final Deque<Integer> open = new ArrayDeque<>();
  private final ByteSet none = new ByteSet();
  private final Item[] sequence;
  private final ByteSet openers;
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
      items.add(new Item(Kind.MALFORMED, none, 0, e.getMessage()));
    }
    sequence = items.toArray(new Item[0]);
    openers = findOpeners();
  }

  Item[] items() {
    return sequence;
  }

  /** The bytes at which a match can begin. */
  ByteSet openers() {
    return openers;
  }

  private ByteSet findOpeners() {
    for (Item item : items) {
      if (item.kind() == Kind.ONE) {
        return item.set();
      } else if (item.kind() != Kind.OPEN && item.kind() != Kind.POSITION) {
        break;
      }
    }
    return new ByteSet().invert();
  }

  int captures() {
    return captures;
  }

  boolean isUnfinished(int capture) {
    return !open.isEmpty() && open.contains(capture);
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
      items.add(new Item(Kind.BALANCED, none, 0, text.substring(at, at + 2)));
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

  private void repetition(ByteSet set) {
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

  private ByteSet single() {
    if (accept(".")) {
      return new ByteSet().invert();
    } else if (accept("[")) {
      return bracketed();
    } else if (accept("%")) {
      require(at < text.length(), "malformed pattern (ends with '%')");
      return addEscaped(new ByteSet(), text.charAt(at++));
    }
    return exactly(text.charAt(at++));
  }

  private ByteSet bracketed() {
    boolean negated = accept("^");
    int end = at;
    do {
      require(end < text.length(), "malformed pattern (missing ']')");
      end += text.charAt(end) == '%' ? 2 : 1;
    } while (!text.startsWith("]", end));
    ByteSet set = new ByteSet();
    while (at < end) {
      char c = text.charAt(at++);
      if (c == '%') {
        addEscaped(set, text.charAt(at++));
      } else if (at + 1 < end && text.charAt(at) == '-') {
        set.add(c, text.charAt(at + 1));
        at += 2;
      } else {
        set.add(c, c);
      }
    }
    at = end + 1;
    return negated ? set.invert() : set;
  }

  private static ByteSet addEscaped(ByteSet set, char letter) {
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
      return set.add(letter, letter);
    }
    return set.add(letter >= 'a' ? named : named.negate());
  }

  private static ByteSet exactly(char expected) {
    return new ByteSet().add(expected, expected);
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

  private void add(Kind kind, ByteSet set) {
    items.add(new Item(kind, set, 0, ""));
  }

  private void add(Kind kind, int capture) {
    items.add(new Item(kind, none, capture, ""));
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      throw new LuaError(problem);
    }
  }
}
