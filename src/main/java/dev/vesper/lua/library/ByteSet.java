package dev.vesper.lua.library;

import java.util.function.IntPredicate;

/** A set of bytes, as 256 bits. */
final class ByteSet {
  private final long[] words = new long[4];

  boolean has(int c) {
    return (words[(c >> 6) & 3] & 1L << c) != 0;
  }

  /** Adds those from the first to the last. */
  ByteSet add(int first, int last) {
    for (int c = first; c <= last; c++) {
      words[c >> 6] |= 1L << c;
    }
    return this;
  }

  ByteSet add(IntPredicate members) {
    for (int c = 0; c < 256; c++) {
      if (members.test(c)) {
        add(c, c);
      }
    }
    return this;
  }

  ByteSet invert() {
    for (int i = 0; i < words.length; i++) {
      words[i] = ~words[i];
    }
    return this;
  }
}
