package dev.vesper.sketch.topk;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Heap;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The k items with the highest counts: a heap with the lowest on top. It is laid out as in Redis.
 */
final class Leaders {
  /** A place in the heap, which has no item until one takes it. */
  record Leader(long print, @Nullable Bytes item, long count) {
    /** Without the item. */
    static final int BYTES = 32;

    static final Leader NONE = new Leader(0, null, 0);

    long weight() {
      return item == null ? 0 : 80 + Heap.footprint(item.length());
    }
  }

  private final Leader[] heap;
  private long weight;
  private long displaced;

  Leaders(Leader[] heap) {
    this.heap = heap;
    this.weight = 40 + 4L * heap.length + Arrays.stream(heap).mapToLong(Leader::weight).sum();
  }

  static Leaders empty(int k) {
    Leader[] heap = new Leader[k];
    Arrays.fill(heap, Leader.NONE);
    return new Leaders(heap);
  }

  Leaders copy() {
    return new Leaders(heap.clone());
  }

  List<Leader> all() {
    return Arrays.asList(heap);
  }

  long weight() {
    return weight;
  }

  /** A copy shares the leaders. */
  long unshared() {
    return 40 + 4L * heap.length;
  }

  long displaced() {
    return displaced;
  }

  long lowest() {
    return heap[0].count();
  }

  int indexOf(Bytes item, long print) {
    int index = heap.length - 1;
    while (index >= 0 && (heap[index].print() != print || !item.equals(heap[index].item()))) {
      index--;
    }
    return index;
  }

  /** Gives an item its count, and returns the one that it pushed out. */
  @Nullable Bytes offer(Bytes item, long print, long count) {
    int index = indexOf(item, print);
    if (index >= 0) {
      displaced += Leader.BYTES;
      sink(index, new Leader(print, heap[index].item(), count));
      return null;
    }
    Leader expelled = heap[0];
    Leader entering = new Leader(print, item.copy(), count);
    weight += entering.weight() - expelled.weight();
    displaced += expelled.weight();
    sink(0, entering);
    return expelled.item();
  }

  /** As in Redis, it passes an equal count on its first step only, which decides later ties. */
  private void sink(int from, Leader leader) {
    int at = from;
    for (int child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child].count() > heap[child + 1].count()) {
        child++;
      }
      if (heap[child].count() > leader.count()
          || (heap[child].count() == leader.count() && at != from)) {
        break;
      }
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = leader;
  }

  /** The highest first. */
  List<Leader> ranked() {
    return Arrays.stream(heap)
        .filter(each -> each.count() > 0 && each.item() != null)
        .sorted(Comparator.comparingLong(Leader::count).reversed())
        .toList();
  }
}
