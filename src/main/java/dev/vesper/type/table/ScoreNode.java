package dev.vesper.type.table;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A node of a {@link ScoreTree}: a row of entries in parallel arrays.
 *
 * <p>A leaf's entry is a score and an element. A branch's entry is a child, the number of elements
 * under it, and the score and element of the first of them.
 */
final class ScoreNode {
  static final int WIDTH = 64;
  private static final int GROUP = 8;
  private static final int LEAF_BYTES = 72 + 12 * WIDTH;
  private static final int BRANCH_BYTES = 104 + 20 * WIDTH;
  private static final ScoreNode[] NO_CHILDREN = {};
  private static final int[] NO_COUNTS = {};

  /** The tree that may write to this node. */
  final Object stamp;

  final double[] scores = new double[WIDTH];
  final ScoreNode[] children;
  final int[] counts;
  private final byte[] @Nullable [] elements = new byte[WIDTH][];
  int size;

  ScoreNode(Object stamp, boolean leaf) {
    this.stamp = stamp;
    children = leaf ? NO_CHILDREN : new ScoreNode[WIDTH];
    counts = leaf ? NO_COUNTS : new int[WIDTH];
  }

  boolean isLeaf() {
    return counts.length == 0;
  }

  int memoryUsage() {
    return isLeaf() ? LEAF_BYTES : BRANCH_BYTES;
  }

  byte[] element(int index) {
    return requireNonNull(elements[index]);
  }

  /**
   * How many scores are lower. It counts every eighth and then one group of eight, since the reads
   * of a bisection would wait for each other and its branches would mispredict.
   */
  int countBelow(double score) {
    int groups = 0;
    for (int i = GROUP - 1; i < size; i += GROUP) {
      groups += scores[i] < score ? 1 : 0;
    }
    int count = groups * GROUP;
    for (int i = count, end = Math.min(size, count + GROUP); i < end; i++) {
      count += scores[i] < score ? 1 : 0;
    }
    return count;
  }

  /** The place of this very array, which is found without reading any element. */
  int indexOf(byte[] element) {
    int index = 0;
    while (elements[index] != element) {
      index++;
    }
    return index;
  }

  /** Reads the elements between two indexes, so that their cache misses overlap. */
  int touch(int from, int to) {
    int sum = 0;
    for (int i = Math.max(0, from); i < Math.min(size, to); i++) {
      sum += Layout.touch(element(i));
    }
    return sum;
  }

  /** The number of elements under the entries before the index. */
  int countBefore(int index) {
    if (isLeaf()) {
      return index;
    }
    int count = 0;
    for (int i = 0; i < index; i++) {
      count += counts[i];
    }
    return count;
  }

  void insert(int index, double score, byte[] element) {
    open(index, 1);
    scores[index] = score;
    elements[index] = element;
  }

  void insertChild(int index, ScoreNode child) {
    open(index, 1);
    children[index] = child;
    recount(index);
  }

  /** Brings an entry up to date with its child. */
  void recount(int index) {
    ScoreNode child = children[index];
    adjust(index, child.countBefore(child.size) - counts[index]);
  }

  /** Like {@link #recount}, when the change in the child's count is known. */
  void adjust(int index, int change) {
    ScoreNode child = children[index];
    counts[index] += change;
    if (elements[index] != child.elements[0]) {
      scores[index] = child.scores[0];
      elements[index] = child.elements[0];
    }
  }

  void remove(int index, int count) {
    copyEntries(index + count, this, index, size - index - count);
    Arrays.fill(elements, size - count, size, null);
    if (!isLeaf()) {
      Arrays.fill(children, size - count, size, null);
    }
    size -= count;
  }

  /** Moves entries to an index of another node. */
  void move(int from, int count, ScoreNode target, int to) {
    target.open(to, count);
    copyEntries(from, target, to, count);
    remove(from, count);
  }

  ScoreNode copy(Object newStamp) {
    ScoreNode copy = new ScoreNode(newStamp, isLeaf());
    copyEntries(0, copy, 0, size);
    copy.size = size;
    return copy;
  }

  private void open(int index, int count) {
    if (index < size) {
      copyEntries(index, this, index + count, size - index);
    }
    size += count;
  }

  private void copyEntries(int from, ScoreNode target, int to, int count) {
    System.arraycopy(scores, from, target.scores, to, count);
    System.arraycopy(elements, from, target.elements, to, count);
    if (!isLeaf()) {
      System.arraycopy(children, from, target.children, to, count);
      System.arraycopy(counts, from, target.counts, to, count);
    }
  }
}
