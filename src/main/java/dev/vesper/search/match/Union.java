package dev.vesper.search.match;

import dev.vesper.search.index.Doc;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** The documents that any child matches. */
final class Union extends Matcher {
  private final Matcher[] children;
  private final boolean takesBest;

  /** Each child's last candidate, which spares most calls when there are many. */
  private final int[] next;

  Union(List<Matcher> children, boolean takesBest) {
    this.children = children.toArray(new Matcher[0]);
    this.takesBest = takesBest;
    this.next = new int[children.size()];
    Arrays.fill(next, -1);
  }

  @Override
  int candidate(int from) {
    int least = END;
    for (int i = 0; i < next.length; i++) {
      if (next[i] < from) {
        next[i] = children[i].candidate(from);
      }
      least = Math.min(least, next[i]);
    }
    return least;
  }

  private boolean matches(int child, Doc doc) {
    return next[child] <= doc.id() && children[child].matches(doc);
  }

  @Override
  boolean matches(Doc doc) {
    for (int i = 0; i < next.length; i++) {
      if (matches(i, doc)) {
        return true;
      }
    }
    return false;
  }

  @Override
  double score(Doc doc) {
    double total = 0;
    for (int i = 0; i < next.length; i++) {
      double score = matches(i, doc) ? children[i].score(doc) : 0;
      total = takesBest ? Math.max(total, score) : total + score;
    }
    return total;
  }

  @Override
  boolean isFlat() {
    return false;
  }

  @Override
  void positions(Doc doc, BitSet positions) {
    for (int i = 0; i < next.length; i++) {
      if (matches(i, doc)) {
        children[i].positions(doc, positions);
      }
    }
  }
}
