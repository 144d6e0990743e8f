package dev.vesper.search.vector;

import dev.vesper.search.schema.VectorSpec;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;

/**
 * A hierarchical navigable small world (Malkov and Yashunin, 2016), from which a vector can leave.
 *
 * <p>A slot has a list of links for each of its levels, with their count in front. There are no
 * lists of incoming links. When a slot leaves, its neighbours are linked among themselves, and any
 * other link to it is passed over, or leads to the slot's next vector, until its list is next full.
 */
final class Graph {
  private static final int[][] GONE = {};
  private static final int HIGHEST = 16;

  private final Vectors vectors;
  private final VectorSpec spec;
  private final LongConsumer memory;
  private final SplittableRandom random = new SplittableRandom(1);
  private int[][][] links = {};
  private int[] visits = {};
  private int visit;
  private int entry = -1;

  Graph(Vectors vectors, VectorSpec spec, LongConsumer memory) {
    this.vectors = vectors;
    this.spec = spec;
    this.memory = memory;
  }

  void add(int slot, int capacity) {
    if (links.length < capacity) {
      int old = links.length;
      links = Arrays.copyOf(links, capacity);
      Arrays.fill(links, old, capacity, GONE);
      visits = Arrays.copyOf(visits, capacity);
    }
    int top =
        Math.min(HIGHEST, (int) (-Math.log(1 - random.nextDouble()) / Math.log(spec.links())));
    memory.accept(weight(top + 1));
    int[][] own = new int[top + 1][];
    Arrays.setAll(own, level -> new int[1 + spec.links() * (level == 0 ? 2 : 1)]);
    Object vector = vectors.at(slot);
    int from = entry < 0 ? -1 : descend(vector, top);
    for (int level = entry < 0 ? -1 : Math.min(top, links[entry].length - 1); level >= 0; level--) {
      int ef = Math.max(spec.efConstruction(), spec.links());
      long[] near = new Walk(this, vectors, vector, level, from, ef, any -> true).finish();
      choose(near, own[level], spec.links());
      from = Heap.slot(near[0]);
    }
    // Only now can it be reached, be it by a link that was left from the slot's last vector.
    links[slot] = own;
    for (int level = 0; level <= top; level++) {
      for (int i = 1; i <= own[level][0]; i++) {
        link(own[level][i], slot, level);
      }
    }
    if (entry < 0 || top >= links[entry].length) {
      entry = slot;
    }
  }

  private long weight(int levels) {
    return 24 + 4L * spec.links() + levels * (28 + 4L * spec.links());
  }

  /** Takes, nearest first, those that are nearer to the base than to any that is taken. */
  private void choose(long[] sorted, int[] list, int most) {
    list[0] = 0;
    for (int i = 0; i < sorted.length && list[0] < most; i++) {
      int slot = Heap.slot(sorted[i]);
      Object vector = vectors.at(slot);
      boolean diverse = true;
      for (int j = 1; diverse && j <= list[0]; j++) {
        diverse = Heap.pack(vectors.distance(vector, list[j]), slot) >= sorted[i];
      }
      if (diverse) {
        list[++list[0]] = slot;
      }
    }
  }

  private void link(int from, int to, int level) {
    int[] list = links[from][level];
    if (indexOf(list, to) > 0) {
      return;
    }
    if (list[0] == list.length - 1) {
      for (int i = list[0]; i > 0; i--) {
        if (!has(list[i], level)) {
          list[i] = list[list[0]--];
        }
      }
    }
    if (list[0] < list.length - 1) {
      list[++list[0]] = to;
      return;
    }
    Object base = vectors.at(from);
    long[] all = new long[list.length];
    for (int i = 0; i < all.length; i++) {
      int slot = i == 0 ? to : list[i];
      all[i] = Heap.pack(vectors.distance(base, slot), slot);
    }
    Arrays.sort(all);
    choose(all, list, list.length - 1);
  }

  private static int indexOf(int[] list, int slot) {
    int at = list[0];
    while (at > 0 && list[at] != slot) {
      at--;
    }
    return at;
  }

  void remove(int slot) {
    int[][] own = links[slot];
    links[slot] = GONE;
    memory.accept(-weight(own.length));
    int heir = -1;
    for (int level = 0; level < own.length; level++) {
      int at = level;
      int[] around =
          Arrays.stream(own[at], 1, 1 + own[at][0]).filter(each -> has(each, at)).toArray();
      for (int neighbour : around) {
        mend(neighbour, slot, around, level);
        heir = level == own.length - 1 ? neighbour : -1;
      }
    }
    if (slot == entry) {
      entry = heir >= 0 ? heir : highest();
    }
  }

  /** Makes up for the way from the slot that has gone to a neighbour, and the way back. */
  private void mend(int neighbour, int gone, int[] around, int level) {
    int[] list = links[neighbour][level];
    int at = indexOf(list, gone);
    if (at > 0) {
      list[at] = list[list[0]--];
    }
    Object base = vectors.at(neighbour);
    long nearest = Long.MAX_VALUE;
    for (int i = 0; i < Math.min(around.length, 64); i++) {
      if (around[i] != neighbour && indexOf(list, around[i]) == 0) {
        nearest = Math.min(nearest, Heap.pack(vectors.distance(base, around[i]), around[i]));
      }
    }
    if (nearest != Long.MAX_VALUE) {
      link(neighbour, Heap.slot(nearest), level);
      link(Heap.slot(nearest), neighbour, level);
    }
  }

  private int highest() {
    int best = -1;
    for (int slot = 0; slot < links.length; slot++) {
      best = links[slot].length > (best < 0 ? 0 : links[best].length) ? slot : best;
    }
    return best;
  }

  /** The nearest that greedy steps find on the levels above one. */
  private int descend(Object query, int floor) {
    long best = Heap.pack(vectors.distance(query, entry), entry);
    for (int level = links[entry].length - 1; level > floor; level--) {
      for (long before = Long.MAX_VALUE; best < before; ) {
        before = best;
        int[] list = links[Heap.slot(best)][level];
        for (int i = 1; i <= list[0]; i++) {
          if (has(list[i], level)) {
            best = Math.min(best, Heap.pack(vectors.distance(query, list[i]), list[i]));
          }
        }
      }
    }
    return Heap.slot(best);
  }

  Walk walk(Object query, int ef, IntPredicate wanted) {
    return new Walk(this, vectors, query, 0, descend(query, 0), ef, wanted);
  }

  boolean has(int slot, int level) {
    return links[slot].length > level;
  }

  int[] links(int slot, int level) {
    return links[slot][level];
  }

  /** There is one walk at a time. */
  void forgetVisits() {
    if (++visit == 0) {
      Arrays.fill(visits, 0);
      visit = 1;
    }
  }

  boolean isFirstVisit(int slot) {
    boolean first = visits[slot] != visit;
    visits[slot] = visit;
    return first;
  }
}
