package dev.vesper.search.vector;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** A best-first search on one level of a graph, which can stop between steps. */
public final class Walk {
  private final Graph graph;
  private final Vectors vectors;
  private final Object query;
  private final int level;
  private final int ef;
  private final IntPredicate wanted;
  private final Heap frontier = new Heap();

  /** Complemented, so that the farthest is on top. */
  private final Heap found = new Heap();

  Walk(
      Graph graph,
      Vectors vectors,
      Object query,
      int level,
      int from,
      int ef,
      IntPredicate wanted) {
    this.graph = graph;
    this.vectors = vectors;
    this.query = query;
    this.level = level;
    this.ef = ef;
    this.wanted = wanted;
    graph.forgetVisits();
    consider(from);
  }

  /** Tells whether it is over. */
  public boolean step() {
    for (int round = 0; round < 16; round++) {
      if (frontier.size() == 0 || (found.size() == ef && frontier.top() > ~found.top())) {
        return true;
      }
      int[] list = graph.links(Heap.slot(frontier.pop()), level);
      for (int i = 1; i <= list[0]; i++) {
        consider(list[i]);
      }
    }
    return false;
  }

  private void consider(int slot) {
    if (graph.isFirstVisit(slot) && graph.has(slot, level)) {
      long packed = Heap.pack(vectors.distance(query, slot), slot);
      if (found.size() < ef || packed < ~found.top()) {
        frontier.add(packed);
        if (wanted.test(slot)) {
          found.add(~packed);
          if (found.size() > ef) {
            found.pop();
          }
        }
      }
    }
  }

  long[] finish() {
    boolean over = false;
    while (!over) {
      over = step();
    }
    return sorted();
  }

  private long[] sorted() {
    long[] all = new long[found.size()];
    Arrays.setAll(all, i -> ~found.at(i));
    Arrays.sort(all);
    return all;
  }

  /** What it has found, nearest first. */
  public int[] slots() {
    return Arrays.stream(sorted()).mapToInt(Heap::slot).toArray();
  }
}
