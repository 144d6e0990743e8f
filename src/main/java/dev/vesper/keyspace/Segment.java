package dev.vesper.keyspace;

import java.util.Arrays;

/**
 * The part of a {@link KeyTable} for the tags that begin with one prefix of {@code depth} bits.
 *
 * <p>It probes linearly from a home slot given by the bits after the prefix, so slots are nearly in
 * the order of their tags. Removal shifts the rest of a run back, and leaves no tombstone.
 */
final class Segment {
  long[] slots;
  int depth;
  int count;

  Segment(int capacity, int depth) {
    this.slots = new long[capacity];
    this.depth = depth;
  }

  static int tagOf(long slot) {
    return (int) (slot >>> 32) & KeyTable.TAG_MASK;
  }

  int home(int tag) {
    return (int) ((Integer.toUnsignedLong(tag << depth) * slots.length) >>> 32);
  }

  int next(int index) {
    return index + 1 == slots.length ? 0 : index + 1;
  }

  /** For an index that is less than once round past the end. */
  int wrap(int index) {
    return index < slots.length ? index : index - slots.length;
  }

  private int distance(int from, int to) {
    return wrap(to - from + slots.length);
  }

  boolean isCrowded() {
    return count >= slots.length * 13 / 16;
  }

  void add(long slot) {
    int i = home(tagOf(slot));
    while (slots[i] != 0) {
      i = next(i);
    }
    slots[i] = slot;
    count++;
  }

  void addAll(long[] source) {
    for (long slot : source) {
      if (slot != 0) {
        add(slot);
      }
    }
  }

  /** Where this slot, which must be present, is. */
  int indexOf(long slot) {
    int i = home(tagOf(slot));
    while (slots[i] != slot) {
      if (slots[i] == 0) {
        throw new IllegalStateException("an entry is missing from the key table");
      }
      i = next(i);
    }
    return i;
  }

  void remove(long slot) {
    int hole = indexOf(slot);
    for (int i = next(hole); slots[i] != 0; i = next(i)) {
      if (distance(home(tagOf(slots[i])), i) >= distance(hole, i)) {
        slots[hole] = slots[i];
        hole = i;
      }
    }
    slots[hole] = 0;
    count--;
  }

  void resize(int capacity) {
    long[] old = slots;
    slots = new long[capacity];
    count = 0;
    addAll(old);
  }

  /** Empties the segment for a new depth and returns what it held. The array stays in use. */
  long[] reset(int newDepth) {
    long[] old = slots.clone();
    Arrays.fill(slots, 0);
    depth = newDepth;
    count = 0;
    return old;
  }

  /** How many slots from the home of one unsigned tag hold all tags from there up to another. */
  int span(long from, long to) {
    int first = home((int) from);
    int span = home((int) (to - 1)) - first + 1;
    while (span < slots.length && slots[wrap(first + span)] != 0) {
      span++;
    }
    return span;
  }
}
