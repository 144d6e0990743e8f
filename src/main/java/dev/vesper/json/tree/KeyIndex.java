package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Hashing;

/**
 * Where each key of a large object lies: a table with linear probing, of which an edit copies one
 * page. A slot has a position plus one and, in the bits above, part of the key's hash.
 */
final class KeyIndex {
  private static final long SEED = Hashing.newSeed();
  private static final int PAGE_BITS = 10;
  private static final int PAGE_MASK = (1 << PAGE_BITS) - 1;
  private static final int REMOVED = -1;

  private final int[][] pages;
  private final int mask;

  /** With the slots of removed keys. */
  private final int used;

  private KeyIndex(int[][] pages, int mask, int used) {
    this.pages = pages;
    this.mask = mask;
    this.used = used;
  }

  static KeyIndex of(Rope members) {
    int slots = Integer.highestOneBit(members.count + members.count / 2 + 2) * 2;
    int[][] pages = new int[Math.max(1, slots >> PAGE_BITS)][Math.min(slots, PAGE_MASK + 1)];
    KeyIndex index = new KeyIndex(pages, slots - 1, members.count);
    members.forEach(
        0,
        (position, key, value) -> {
          int hash = hash(key);
          int slot = index.free(hash);
          pages[slot >> PAGE_BITS][slot & PAGE_MASK] = index.entry(hash, position);
          return true;
        });
    return index;
  }

  static int hash(Bytes key) {
    return (int) Hashing.hash(key, SEED) & Integer.MAX_VALUE;
  }

  long weight() {
    return 48 + 4L * (mask + 1) + 20L * pages.length;
  }

  int find(Bytes key, Rope members) {
    int hash = hash(key);
    for (int slot = hash & mask; get(slot) != 0; slot = (slot + 1) & mask) {
      int position = (get(slot) & mask) - 1;
      if (((get(slot) ^ hash) & ~mask) == 0 && members.key(position).equals(key)) {
        return position;
      }
    }
    return -1;
  }

  /** For members that have gained this key as their last. */
  KeyIndex added(Bytes key, Rope members) {
    if (used >= mask - mask / 4) {
      return of(members);
    }
    int hash = hash(key);
    return set(free(hash), entry(hash, members.count - 1), used + 1);
  }

  KeyIndex removed(Bytes key, int position) {
    return set(slotOf(hash(key), position), REMOVED, used);
  }

  KeyIndex moved(Bytes key, int from, int to) {
    int hash = hash(key);
    return set(slotOf(hash, from), entry(hash, to), used);
  }

  private int entry(int hash, int position) {
    return (hash & ~mask) | (position + 1);
  }

  private int free(int hash) {
    return probe(hash, 0);
  }

  private int slotOf(int hash, int position) {
    return probe(hash, entry(hash, position));
  }

  private int probe(int hash, int wanted) {
    int slot = hash & mask;
    while (get(slot) != wanted) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private int get(int slot) {
    return pages[slot >> PAGE_BITS][slot & PAGE_MASK];
  }

  private KeyIndex set(int slot, int entry, int nowUsed) {
    int[][] copy = pages.clone();
    copy[slot >> PAGE_BITS] = pages[slot >> PAGE_BITS].clone();
    copy[slot >> PAGE_BITS][slot & PAGE_MASK] = entry;
    return new KeyIndex(copy, mask, nowUsed);
  }
}
