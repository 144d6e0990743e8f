package dev.vesper.bytes;

import java.util.function.Predicate;

/** Knuth, Morris and Pratt's search, whose time is linear for any text. */
public final class Needle implements Predicate<Bytes> {
  private final Bytes pattern;
  private final boolean ignoreCase;
  private final int[] borders;

  /** It takes four bytes for each of the pattern's. */
  public Needle(Bytes pattern, boolean ignoreCase) {
    this.pattern = pattern;
    this.ignoreCase = ignoreCase;
    this.borders = new int[pattern.length()];
    for (int i = 1; i < borders.length; i++) {
      borders[i] = extend(borders[i - 1], pattern.at(i));
    }
  }

  /** Whether the text contains the pattern. */
  @Override
  public boolean test(Bytes text) {
    return count(text, 1) > 0;
  }

  /** Stops at so many occurrences. Those that overlap all count. */
  public int count(Bytes text, int most) {
    if (borders.length == 0) {
      return Math.min(most, text.length() + 1);
    }
    int count = 0;
    int matched = 0;
    for (int i = 0; i < text.length() && count < most; i++) {
      matched = extend(matched, text.at(i));
      if (matched == borders.length) {
        count++;
        matched = borders[matched - 1];
      }
    }
    return count;
  }

  private int extend(int matched, int next) {
    for (int length = matched; ; length = borders[length - 1]) {
      int wanted = pattern.at(length);
      if (wanted == next || (ignoreCase && Bytes.lower(wanted) == Bytes.lower(next))) {
        return length + 1;
      } else if (length == 0) {
        return 0;
      }
    }
  }
}
