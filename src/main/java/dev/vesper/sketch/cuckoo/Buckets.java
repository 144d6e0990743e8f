package dev.vesper.sketch.cuckoo;

import dev.vesper.bytes.Murmur;
import dev.vesper.sketch.Cells;

/**
 * One table of a cuckoo filter: a power of two of buckets, each of a few one-byte fingerprints, of
 * which 0 is none. An item may lie in two buckets, and either gives the other.
 */
record Buckets(Cells cells, int size) {
  int count() {
    return cells.length() / size;
  }

  private int start(long hash) {
    return (int) (hash & (count() - 1)) * size;
  }

  private static long other(long hash, int print) {
    return hash ^ ((long) print * Murmur.M32);
  }

  /** The first slot with this content in either of a fingerprint's buckets, or -1. */
  int find(long hash, int print, int content) {
    int slot = findIn(hash, content);
    return slot >= 0 ? slot : findIn(other(hash, print), content);
  }

  private int findIn(long hash, int content) {
    for (int slot = start(hash), end = slot + size; slot < end; slot++) {
      if (cells.get(slot) == content) {
        return slot;
      }
    }
    return -1;
  }

  /** As in Redis, a bucket that is its own other counts twice. */
  int occurrences(long hash, int print) {
    int found = 0;
    for (int i = 0; i < size; i++) {
      found += cells.get(start(hash) + i) == print ? 1 : 0;
      found += cells.get(start(other(hash, print)) + i) == print ? 1 : 0;
    }
    return found;
  }

  /** Puts new content in the first slot that has the old, and tells whether there was one. */
  boolean replace(long hash, int print, int old, int content) {
    int slot = find(hash, print, old);
    if (slot >= 0) {
      cells.set(slot, content);
    }
    return slot >= 0;
  }

  /**
   * Makes room by moving others to their other buckets. Victims are taken in turn, not at random.
   * If there is no room after so many moves, it undoes them.
   */
  boolean push(long hash, int print, int mostMoves) {
    for (int move = 0; move < mostMoves; move++) {
      print = swap(start(hash) + move % size, print);
      hash = other(hash, print);
      int free = findIn(hash, 0);
      if (free >= 0) {
        cells.set(free, print);
        return true;
      }
    }
    for (int move = mostMoves - 1; move >= 0; move--) {
      hash = other(hash, print);
      print = swap(start(hash) + move % size, print);
    }
    return false;
  }

  private int swap(int slot, int print) {
    int old = cells.get(slot);
    cells.set(slot, print);
    return old;
  }
}
