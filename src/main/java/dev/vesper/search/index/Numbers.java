package dev.vesper.search.index;

import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;

/** Pairs of a number and a document's id, in order, in a list of short leaves. */
public final class Numbers {
  private static final int LEAF = 256;
  private static final int LEAF_BYTES = 12 * LEAF + 64;

  private static final class Leaf {
    final double[] values = new double[LEAF];
    final int[] ids = new int[LEAF];
    int size;

    boolean isBefore(int index, double value, int id) {
      return values[index] < value || (values[index] == value && ids[index] < id);
    }

    int seek(double value, int id) {
      return firstWithout(size, index -> isBefore(index, value, id));
    }

    void copy(int from, Leaf target, int to, int count) {
      System.arraycopy(values, from, target.values, to, count);
      System.arraycopy(ids, from, target.ids, to, count);
    }
  }

  private final LongConsumer memory;
  private final List<Leaf> leaves = new ArrayList<>();

  Numbers(LongConsumer memory) {
    this.memory = memory;
  }

  private static int firstWithout(int size, IntPredicate holds) {
    int low = 0;
    for (int high = size; low < high; ) {
      int middle = (low + high) >>> 1;
      if (holds.test(middle)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** The first leaf that does not end before the pair, or else the last. */
  private int leafOf(double value, int id) {
    return firstWithout(
        leaves.size() - 1,
        index -> leaves.get(index).isBefore(leaves.get(index).size - 1, value, id));
  }

  void add(double value, int id) {
    int index = leafOf(value, id);
    Leaf leaf = leaves.isEmpty() ? open(0) : leaves.get(index);
    int at = leaf.seek(value, id);
    if (leaf.size == LEAF) {
      Leaf upper = open(index + 1);
      leaf.size = LEAF / 2;
      upper.size = LEAF / 2;
      leaf.copy(leaf.size, upper, 0, upper.size);
      if (at > leaf.size) {
        at -= leaf.size;
        leaf = upper;
      }
    }
    leaf.copy(at, leaf, at + 1, leaf.size++ - at);
    leaf.values[at] = value;
    leaf.ids[at] = id;
  }

  private Leaf open(int index) {
    memory.accept(LEAF_BYTES);
    leaves.add(index, new Leaf());
    return leaves.get(index);
  }

  void remove(double value, int id) {
    int index = leafOf(value, id);
    Leaf leaf = leaves.get(index);
    int at = leaf.seek(value, id);
    leaf.copy(at + 1, leaf, at, --leaf.size - at);
    Leaf before = index > 0 ? leaves.get(index - 1) : null;
    if (before != null && before.size + leaf.size <= LEAF / 2) {
      leaf.copy(0, before, before.size, leaf.size);
      before.size += leaf.size;
      leaf.size = 0;
    }
    if (leaf.size == 0) {
      leaves.remove(index);
      memory.accept(-LEAF_BYTES);
    }
  }

  /** Gives the id of each pair from one number to another, both included, so many leaves a step. */
  public Work.Task scan(double least, double most, int leavesPerStep, IntConsumer sink) {
    int[] next = {leafOf(least, -1)};
    return () -> {
      for (int i = 0; i < leavesPerStep && next[0] < leaves.size(); i++) {
        Leaf leaf = leaves.get(next[0]++);
        int end =
            leaf.values[leaf.size - 1] <= most ? leaf.size : leaf.seek(most, Integer.MAX_VALUE);
        for (int at = leaf.values[0] >= least ? 0 : leaf.seek(least, -1); at < end; at++) {
          sink.accept(leaf.ids[at]);
        }
        if (end < leaf.size) {
          return true;
        }
      }
      return next[0] >= leaves.size();
    };
  }
}
