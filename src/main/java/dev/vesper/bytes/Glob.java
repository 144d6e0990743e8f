package dev.vesper.bytes;

import java.util.function.Predicate;

/**
 * Redis's patterns: {@code *}, {@code ?}, {@code [a-z]}, {@code [^a]} and backslash escapes.
 *
 * <p>Every element but the star matches exactly one byte, so only the last star seen ever needs to
 * take more. That bounds a match by the pattern's length times the text's, with no recursion.
 */
public final class Glob implements Predicate<Bytes> {
  private static final int NO_MATCH = -1;

  private final Bytes pattern;

  /** Up to eight plain bytes with which the pattern begins, as a word, and their places in it. */
  private final long prefix;

  private final long prefixMask;

  /** For matching many texts, most of which one comparison then rejects. */
  public Glob(Bytes pattern) {
    this.pattern = pattern;
    long word = 0;
    long mask = 0;
    for (int i = 0;
        i < Math.min(Long.BYTES, pattern.length()) && "*?[\\".indexOf(pattern.at(i)) < 0;
        i++) {
      word |= (long) pattern.at(i) << (Byte.SIZE * i);
      mask |= 0xffL << (Byte.SIZE * i);
    }
    prefix = word;
    prefixMask = mask;
  }

  @Override
  public boolean test(Bytes text) {
    boolean rejected =
        text.offset() <= text.array().length - Long.BYTES
            && (LittleEndian.getLong(text.array(), text.offset()) & prefixMask) != prefix;
    return !rejected && matches(pattern, text);
  }

  public static boolean matches(Bytes pattern, Bytes text) {
    return matches(pattern, text, false);
  }

  public static boolean matches(Bytes pattern, Bytes text, boolean ignoreCase) {
    int p = 0;
    int t = 0;
    int afterStar = NO_MATCH;
    int starTakesUpTo = 0;
    while (t < text.length()) {
      if (p < pattern.length() && pattern.at(p) == '*') {
        afterStar = ++p;
        starTakesUpTo = t;
        if (p == pattern.length()) {
          return true;
        }
        continue;
      }
      p = p < pattern.length() ? step(pattern, p, text.at(t), ignoreCase) : NO_MATCH;
      if (p != NO_MATCH) {
        t++;
      } else if (afterStar == NO_MATCH) {
        return false;
      } else {
        p = afterStar;
        t = ++starTakesUpTo;
      }
    }
    while (p < pattern.length() && pattern.at(p) == '*') {
      p++;
    }
    return p == pattern.length();
  }

  /** The position after the element at {@code p}, if that element matches the byte. */
  private static int step(Bytes pattern, int p, int actual, boolean ignoreCase) {
    int c = pattern.at(p++);
    if (c == '?') {
      return p;
    }
    if (c == '[') {
      return stepOverClass(pattern, p, actual, ignoreCase);
    }
    if (c == '\\' && p < pattern.length()) {
      c = pattern.at(p++);
    }
    return fold(c, ignoreCase) == fold(actual, ignoreCase) ? p : NO_MATCH;
  }

  private static int stepOverClass(Bytes pattern, int p, int actual, boolean ignoreCase) {
    int end = pattern.length();
    boolean negated = p < end && pattern.at(p) == '^';
    p += negated ? 1 : 0;
    int wanted = fold(actual, ignoreCase);
    boolean found = false;
    for (; p < end && pattern.at(p) != ']'; p++) {
      int low = fold(pattern.at(p), ignoreCase);
      if (low == '\\' && p + 1 < end) {
        found |= pattern.at(++p) == actual;
      } else if (p + 2 < end && pattern.at(p + 1) == '-') {
        p += 2;
        int high = fold(pattern.at(p), ignoreCase);
        found |= wanted >= Math.min(low, high) && wanted <= Math.max(low, high);
      } else {
        found |= low == wanted;
      }
    }
    // A class that is never closed ends with the pattern.
    return found != negated ? Math.min(p + 1, end) : NO_MATCH;
  }

  private static int fold(int c, boolean ignoreCase) {
    return ignoreCase ? Bytes.lower(c) : c;
  }
}
