package dev.vesper.search.match;

import dev.vesper.search.index.Doc;
import java.util.BitSet;

/**
 * One node of a query, over ids that only rise. No method loops over documents, so the caller can
 * stop at any time: {@link #candidate} only bounds the next match, and {@link #matches} decides.
 */
abstract class Matcher {
  static final int END = Integer.MAX_VALUE;

  /** An id from this one on, before which nothing matches. */
  abstract int candidate(int from);

  abstract boolean matches(Doc doc);

  /** Of a document that matches. */
  double score(Doc doc) {
    return 0;
  }

  /** As {@link #candidate}, but it may also skip what scores no more than this. */
  int competitive(int from, double floor) {
    return candidate(from);
  }

  /** How many match, if that is known without looking, or else -1. */
  int count() {
    return -1;
  }

  /** Whether every match has the same score. */
  boolean isFlat() {
    return true;
  }

  /** Marks where the words of a document that matches stand. */
  void positions(Doc doc, BitSet positions) {}

  /** How far apart its parts stand in a document that matches, and at least 1. */
  int spread(Doc doc) {
    return 1;
  }
}
