package dev.vesper.search.match;

import dev.vesper.search.index.Doc;
import dev.vesper.search.work.Cost;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** The documents that all children match, perhaps with their words close together. */
final class Intersection extends Matcher {
  private final Matcher[] children;
  private final int slop;
  private final boolean inOrder;
  private final Cost cost;

  /** The slop is how many other words may stand between, or negative for any number. */
  Intersection(List<Matcher> children, int slop, boolean inOrder, Cost cost) {
    this.children = children.toArray(new Matcher[0]);
    this.slop = slop < 0 && inOrder ? Integer.MAX_VALUE : slop;
    this.inOrder = inOrder;
    this.cost = cost;
  }

  @Override
  int candidate(int from) {
    int id = from;
    for (int i = 0; i < children.length && id != END; i++) {
      id = children[i].candidate(id);
    }
    return id;
  }

  @Override
  boolean matches(Doc doc) {
    for (Matcher child : children) {
      if (!child.matches(doc)) {
        return false;
      }
    }
    if (slop < 0) {
      return true;
    }
    List<BitSet> words = positionsOfEach(doc);
    return words.size() < 2 || (inOrder ? standInOrder(words) : standClose(words));
  }

  /** Children that are no words have none, and are left out. */
  private List<BitSet> positionsOfEach(Doc doc) {
    List<BitSet> all = new ArrayList<>();
    long bytes = 0;
    for (Matcher child : children) {
      BitSet positions = new BitSet();
      child.positions(doc, positions);
      if (!positions.isEmpty()) {
        all.add(positions);
        bytes += positions.size() / Byte.SIZE;
        cost.requireRoom(bytes);
      }
    }
    cost.add(16L * children.length);
    return all;
  }

  private boolean standInOrder(List<BitSet> words) {
    int[] at = new int[words.size()];
    for (int first = words.get(0).nextSetBit(0);
        first >= 0;
        first = words.get(0).nextSetBit(first + 1)) {
      at[0] = first;
      cost.add(at.length / 8);
      for (int i = 1; i < at.length; i++) {
        at[i] = at[i] > at[i - 1] ? at[i] : words.get(i).nextSetBit(at[i - 1] + 1);
        if (at[i] < 0) {
          return false;
        }
      }
      if (at[at.length - 1] - first - (at.length - 1) <= slop) {
        return true;
      }
    }
    return false;
  }

  private boolean standClose(List<BitSet> words) {
    int[] at = words.stream().mapToInt(each -> each.nextSetBit(0)).toArray();
    while (true) {
      cost.add(at.length / 8);
      int first = 0;
      int last = 0;
      for (int i = 0; i < at.length; i++) {
        first = at[i] < at[first] ? i : first;
        last = Math.max(last, at[i]);
      }
      if (last - at[first] - (at.length - 1) <= slop) {
        return true;
      }
      at[first] = words.get(first).nextSetBit(at[first] + 1);
      if (at[first] < 0) {
        return false;
      }
    }
  }

  @Override
  double score(Doc doc) {
    double total = 0;
    for (Matcher child : children) {
      total += child.score(doc);
    }
    return total;
  }

  @Override
  boolean isFlat() {
    return false;
  }

  @Override
  void positions(Doc doc, BitSet positions) {
    for (Matcher child : children) {
      child.positions(doc, positions);
    }
  }

  /** The root of the squares of the least gaps between neighbouring children. */
  @Override
  int spread(Doc doc) {
    List<BitSet> words = positionsOfEach(doc);
    double squares = 0;
    for (int i = 1; i < words.size(); i++) {
      BitSet both = (BitSet) words.get(i).clone();
      both.or(words.get(i - 1));
      cost.add(both.cardinality() / 8);
      int least = Integer.MAX_VALUE;
      for (int a = both.nextSetBit(0), b = both.nextSetBit(a + 1);
          b >= 0;
          a = b, b = both.nextSetBit(b + 1)) {
        least = words.get(i).get(a) == words.get(i).get(b) ? least : Math.min(least, b - a);
      }
      squares += least == Integer.MAX_VALUE ? 0 : (double) least * least;
    }
    return Math.max(1, (int) Math.sqrt(squares));
  }
}
