package dev.vesper.search.vector;

import java.util.Arrays;

/** A binary heap of longs with the least on top. */
final class Heap {
  private long[] items = new long[64];
  private int size;

  /** A slot with its distance, such that the nearer is the lesser. */
  static long pack(double distance, int slot) {
    int bits = Float.floatToIntBits((float) distance);
    return (long) (bits ^ ((bits >> 31) & Integer.MAX_VALUE)) << 32 | slot;
  }

  static int slot(long packed) {
    return (int) packed;
  }

  int size() {
    return size;
  }

  long top() {
    return items[0];
  }

  long at(int index) {
    return items[index];
  }

  void add(long item) {
    if (size == items.length) {
      items = Arrays.copyOf(items, 2 * size);
    }
    int at = size++;
    for (; at > 0 && items[(at - 1) / 2] > item; at = (at - 1) / 2) {
      items[at] = items[(at - 1) / 2];
    }
    items[at] = item;
  }

  long pop() {
    long top = items[0];
    long moved = items[--size];
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      child += child + 1 < size && items[child + 1] < items[child] ? 1 : 0;
      if (items[child] >= moved) {
        break;
      }
      items[at] = items[child];
      at = child;
    }
    items[at] = moved;
    return top;
  }
}
