package dev.vesper.type.table;

import static java.util.Objects.requireNonNull;

import dev.vesper.bytes.Bytes;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The part of an {@link ElementTable} that holds the hashes with one prefix, by linear probing.
 *
 * <p>The bits after the prefix give an element's home slot, so slots are nearly in hash order. A
 * hash has its two lowest bits set, and zero marks a free slot.
 */
final class Segment {
  /** A bit of a stored hash. It is cleared when a copy of the table may hold the element too. */
  static final int UNSHARED = 2;

  /** The table that may write to this segment. */
  final Object stamp;

  /** The length of the prefix, in bits. */
  final int depth;

  /** The lowest hash with the prefix. */
  final int start;

  private final int[] hashes;
  private final byte[] @Nullable [] elements;
  private int size;

  Segment(Object stamp, int depth, int start, int capacity) {
    this.stamp = stamp;
    this.depth = depth;
    this.start = start;
    hashes = new int[capacity];
    elements = new byte[capacity][];
  }

  int size() {
    return size;
  }

  int capacity() {
    return hashes.length;
  }

  boolean isFull() {
    return size >= capacity() - capacity() / 4;
  }

  boolean isUsed(int slot) {
    return hashes[slot] != 0;
  }

  /** A bit for each of up to 64 slots that is used. Testing them one by one would mispredict. */
  long usedFrom(int first) {
    long used = 0;
    for (int slot = Math.min(first + Long.SIZE, hashes.length) - 1; slot >= first; slot--) {
      used = used << 1 | (hashes[slot] & 1);
    }
    return used;
  }

  /** Reads the elements in these slots, so that their cache misses overlap. */
  int touch(int first, long slots) {
    int sum = 0;
    for (long rest = slots; rest != 0; rest &= rest - 1) {
      sum += Layout.touch(get(first + Long.numberOfTrailingZeros(rest)));
    }
    return sum;
  }

  /** The first element that has the hash, which is found without reading any element. */
  byte @Nullable [] likely(int hash) {
    int slot = home(hash);
    // The least of the two is zero at the hash or at a free slot, so there is one branch.
    while (Math.min(((hashes[slot] | UNSHARED) ^ hash) >>> 1, hashes[slot] & 1) != 0) {
      slot = wrap(slot + 1);
    }
    return elements[slot];
  }

  boolean isUnshared(int slot) {
    return (hashes[slot] & UNSHARED) != 0;
  }

  byte[] get(int slot) {
    return requireNonNull(elements[slot]);
  }

  /** The key's slot, or -1. */
  int find(int hash, Bytes key, Layout layout) {
    for (int slot = home(hash); isUsed(slot); slot = wrap(slot + 1)) {
      if ((hashes[slot] | UNSHARED) == hash
          && key.equalsRange(get(slot), 0, layout.keyLength(get(slot)))) {
        return slot;
      }
    }
    return -1;
  }

  void add(int hash, byte[] element) {
    int slot = home(hash);
    while (isUsed(slot)) {
      slot = wrap(slot + 1);
    }
    hashes[slot] = hash;
    elements[slot] = element;
    size++;
  }

  void replace(int slot, byte[] element) {
    hashes[slot] |= UNSHARED;
    elements[slot] = element;
  }

  /** Frees the slot, and moves back the elements that had probed past it. */
  void remove(int slot) {
    int hole = slot;
    for (int at = wrap(hole + 1); isUsed(at); at = wrap(at + 1)) {
      if (wrap(at - home(hashes[at])) >= wrap(at - hole)) {
        hashes[hole] = hashes[at];
        elements[hole] = elements[at];
        hole = at;
      }
    }
    hashes[hole] = 0;
    elements[hole] = null;
    size--;
  }

  /** Adds those of another segment's elements that have this one's prefix. */
  Segment fillFrom(Segment other) {
    int shared = other.stamp == stamp ? 0 : UNSHARED;
    for (int first = 0; first < other.capacity(); first += Long.SIZE) {
      for (long used = other.usedFrom(first); used != 0; used &= used - 1) {
        int slot = first + Long.numberOfTrailingZeros(used);
        int hash = other.hashes[slot];
        if (Integer.numberOfLeadingZeros(hash ^ start) >= depth) {
          add(hash & ~shared, other.get(slot));
        }
      }
    }
    return this;
  }

  /** A copy with every element in the same slot. */
  Segment copy(Object newStamp) {
    Segment copy = new Segment(newStamp, depth, start, capacity());
    for (int slot = 0; slot < hashes.length; slot++) {
      copy.hashes[slot] = hashes[slot] & ~UNSHARED;
    }
    System.arraycopy(elements, 0, copy.elements, 0, capacity());
    copy.size = size;
    return copy;
  }

  /**
   * Visits the elements from a hash up to the next free slot, and returns the first hash that this
   * leaves unvisited, as an unsigned number.
   */
  long scanRun(int from, Consumer<byte[]> visitor) {
    int at = home(from);
    for (; isUsed(wrap(at)); at++) {
      int hash = hashes[wrap(at)];
      // An element that wrapped round to the front belongs to the run at the back.
      boolean wrapped = home(hash) > wrap(at);
      if (wrapped == (at >= capacity()) && Integer.compareUnsigned(hash, from) >= 0) {
        visitor.accept(get(wrap(at)));
      }
    }
    long hashesPerSlot = (1L << (Integer.SIZE - depth)) / capacity();
    return Integer.toUnsignedLong(start) + Math.min(at + 1, capacity()) * hashesPerSlot;
  }

  private int home(int hash) {
    return (hash << depth) >>> Integer.numberOfLeadingZeros(capacity() - 1);
  }

  private int wrap(int slot) {
    return slot & (capacity() - 1);
  }
}
