package dev.vesper.type.table;

import static dev.vesper.type.table.ScoreNode.WIDTH;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Value;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * Elements in order of score and then of key: a B+tree whose branches count what is under them, so
 * that ranks take logarithmic time.
 *
 * <p>Copies share nodes. A tree writes only to those that bear its stamp, and copies the others on
 * its way down. That is why leaves are not linked: an iterator descends again for each leaf.
 */
public final class ScoreTree {
  /** As the score to look for, makes only keys count. */
  public static final double ANY_SCORE = Double.NaN;

  private static final int SPARSE = WIDTH / 4;

  /** How full a node is left when its entries come in order. */
  private static final int DENSE = WIDTH - WIDTH / 8;

  private final Layout layout;
  private Object stamp = new Object();
  private ScoreNode root;
  private int size;
  private long nodeBytes;
  private long displaced;

  public ScoreTree(Layout layout) {
    this.layout = layout;
    root = new ScoreNode(stamp, true);
    nodeBytes = root.memoryUsage();
  }

  /** A tree of {@link Layout#SCORED} elements that are in order, built a level at a time. */
  public ScoreTree(List<byte[]> elements) {
    layout = Layout.SCORED;
    size = elements.size();
    ScoreNode[] below = {};
    int entries = size;
    do {
      ScoreNode[] level = new ScoreNode[(entries - 1) / DENSE + 1];
      for (int i = 0, entry = 0; i < level.length; i++) {
        ScoreNode node = newNode(below.length == 0);
        for (long end = (i + 1L) * entries / level.length; entry < end; entry++) {
          if (node.isLeaf()) {
            node.insert(node.size, Layout.score(elements.get(entry)), elements.get(entry));
          } else {
            node.insertChild(node.size, below[entry]);
          }
        }
        level[i] = node;
      }
      below = level;
      entries = level.length;
    } while (entries > 1);
    root = below[0];
  }

  private ScoreTree(ScoreTree original) {
    layout = original.layout;
    root = original.root;
    size = original.size;
    nodeBytes = original.nodeBytes;
  }

  public ScoreTree copy() {
    stamp = new Object();
    return new ScoreTree(this);
  }

  public int size() {
    return size;
  }

  /** Without the elements themselves. */
  public long memoryUsage() {
    return nodeBytes;
  }

  /** See {@link Value#displaced()}. Without the elements. */
  public long displaced() {
    return displaced;
  }

  public byte[] first() {
    return root.element(0);
  }

  /**
   * How many elements come before the score and key, and if {@code inclusive} also equal them.
   * Without a key only scores count.
   */
  public int rank(double score, @Nullable Bytes key, boolean inclusive) {
    int rank = 0;
    ScoreNode node = root;
    while (!node.isLeaf()) {
      int index = Math.max(0, search(node, score, key, inclusive) - 1);
      rank += node.countBefore(index);
      node = node.children[index];
    }
    return rank + search(node, score, key, inclusive);
  }

  /** The same count as {@link #rank}, of one node's entries. */
  private int search(ScoreNode node, double score, @Nullable Bytes key, boolean inclusive) {
    int low = node.countBelow(score);
    int high = node.size;
    if (low == high || node.scores[low] > score) {
      return low;
    }
    while (low < high) {
      int middle = (low + high) >>> 1;
      double found = node.scores[middle];
      int order = found < score ? -1 : found > score ? 1 : 0;
      if (order == 0 && key != null) {
        order = layout.key(node.element(middle)).compareTo(key);
      }
      if (order < 0 || (order == 0 && inclusive)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public void add(double score, byte[] element) {
    root = writable(root);
    ScoreNode sibling = add(root, score, layout.key(element), element);
    if (sibling != null) {
      ScoreNode parent = newNode(false);
      parent.insertChild(0, root);
      parent.insertChild(1, sibling);
      root = parent;
    }
    size++;
  }

  /** Adds under the node, and returns its new right sibling if it had to split. */
  private @Nullable ScoreNode add(ScoreNode node, double score, Bytes key, byte[] element) {
    int at = search(node, score, key, false);
    if (node.isLeaf()) {
      node.insert(at, score, element);
    } else {
      int index = Math.max(0, at - 1);
      ScoreNode sibling = add(writableChild(node, index), score, key, element);
      if (sibling == null) {
        node.adjust(index, 1);
      } else {
        node.recount(index);
        node.insertChild(index + 1, sibling);
      }
    }
    if (node.size < WIDTH) {
      return null;
    }
    // Elements that come in order would leave every node half empty after an even split.
    int kept = at == 0 ? WIDTH / 8 : at == WIDTH - 1 ? DENSE : WIDTH / 2;
    ScoreNode right = newNode(node.isLeaf());
    node.move(kept, WIDTH - kept, right, 0);
    return right;
  }

  /** Removes an element that is in the tree. */
  public void remove(double score, byte[] element) {
    root = writable(root);
    remove(root, score, element);
    removed(1);
  }

  private void remove(ScoreNode node, double score, byte[] element) {
    if (node.isLeaf()) {
      node.remove(node.indexOf(element), 1);
    } else {
      int index = search(node, score, layout.key(element), true) - 1;
      remove(writableChild(node, index), score, element);
      settle(node, index, 1);
    }
  }

  private void removed(int count) {
    size -= count;
    if (!root.isLeaf() && root.size == 1) {
      nodeBytes -= root.memoryUsage();
      root = root.children[0];
    }
  }

  /** Brings a branch up to date after so many elements went from under one child. */
  private void settle(ScoreNode node, int index, int removed) {
    node.adjust(index, -removed);
    if (node.children[index].size < SPARSE) {
      rebalance(node, Math.max(0, index - 1));
    }
  }

  /** Removes the ranks from {@code from} up to, but not including, {@code to}. */
  public void removeRange(int from, int to) {
    for (int remaining = to - from; remaining > 0; ) {
      root = writable(root);
      int count = removeRun(root, from, remaining);
      remaining -= count;
      removed(count);
    }
  }

  /** Removes from the rank up to the limit or the end of its leaf, and returns how many. */
  private int removeRun(ScoreNode node, int rank, int limit) {
    if (node.isLeaf()) {
      int count = Math.min(limit, node.size - rank);
      node.remove(rank, count);
      return count;
    }
    int index = 0;
    while (rank >= node.counts[index]) {
      rank -= node.counts[index++];
    }
    int removed = removeRun(writableChild(node, index), rank, limit);
    settle(node, index, removed);
    return removed;
  }

  /** Joins a child and the next, or evens them out if together they would be nearly full. */
  private void rebalance(ScoreNode parent, int index) {
    ScoreNode left = writableChild(parent, index);
    ScoreNode right = writableChild(parent, index + 1);
    int total = left.size + right.size;
    if (total <= WIDTH - SPARSE) {
      right.move(0, right.size, left, left.size);
      parent.remove(index + 1, 1);
      nodeBytes -= right.memoryUsage();
    } else {
      if (left.size < total / 2) {
        right.move(0, total / 2 - left.size, left, left.size);
      } else {
        left.move(total / 2, left.size - total / 2, right, 0);
      }
      parent.recount(index + 1);
    }
    parent.recount(index);
  }

  /** Fills the array with the scores from a rank on. It reads no element. */
  public void scores(int from, double[] target) {
    for (int filled = 0; filled < target.length; ) {
      int index = from + filled;
      ScoreNode node = root;
      while (!node.isLeaf()) {
        int child = 0;
        while (index >= node.counts[child]) {
          index -= node.counts[child++];
        }
        node = node.children[child];
      }
      int count = Math.min(node.size - index, target.length - filled);
      System.arraycopy(node.scores, index, target, filled, count);
      filled += count;
    }
  }

  /** The elements with ranks from {@code from} up to, but not including, {@code to}. */
  public Iterator<byte[]> range(int from, int to, boolean reverse) {
    return new Iterator<>() {
      private int rank = reverse ? to - 1 : from;
      private ScoreNode leaf = root;
      private int index = -1;

      @SuppressWarnings("unused")
      private int touched;

      @Override
      public boolean hasNext() {
        return rank >= from && rank < to;
      }

      @Override
      public byte[] next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        if (index < 0 || index == leaf.size) {
          descend();
        }
        byte[] element = leaf.element(index);
        index += reverse ? -1 : 1;
        rank += reverse ? -1 : 1;
        return element;
      }

      private void descend() {
        index = rank;
        leaf = root;
        while (!leaf.isLeaf()) {
          int child = 0;
          while (index >= leaf.counts[child]) {
            index -= leaf.counts[child++];
          }
          leaf = leaf.children[child];
        }
        touched =
            reverse
                ? leaf.touch(index - rank + from, index + 1)
                : leaf.touch(index, index + to - rank);
      }
    };
  }

  private ScoreNode newNode(boolean leaf) {
    ScoreNode node = new ScoreNode(stamp, leaf);
    nodeBytes += node.memoryUsage();
    return node;
  }

  private ScoreNode writable(ScoreNode node) {
    if (node.stamp == stamp) {
      return node;
    }
    displaced += node.memoryUsage();
    return node.copy(stamp);
  }

  private ScoreNode writableChild(ScoreNode parent, int index) {
    if (parent.children[index].stamp != stamp) {
      parent.children[index] = writable(parent.children[index]);
    }
    return parent.children[index];
  }
}
