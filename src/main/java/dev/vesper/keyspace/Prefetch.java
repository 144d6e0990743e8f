package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;

/**
 * Looks ahead for keys that are about to be looked up in one table, in this order.
 *
 * <p>A lookup waits for memory twice: for its slot, then for its entry. Java has no prefetch
 * instruction, but loads that do not depend on each other overlap, so reading all the slots and
 * then all the entries of a batch costs little more than one lookup. What is found on the way is
 * kept, so that the lookup itself need neither hash nor probe.
 */
public final class Prefetch {
  /** About as many misses as are worth having under way at once. */
  public static final int WINDOW = 64;

  private static final int LONGEST_KEY = 256;

  private final KeyTable table;
  private final Pages pages;
  private final int[] tags = new int[WINDOW];
  private final long[] addresses = new long[WINDOW];
  private Bytes[] keys = {};
  private int count;
  private int current;
  private boolean addressesHold;

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the loads.
  private long sink;

  Prefetch(KeyTable table, Pages pages) {
    this.table = table;
    this.pages = pages;
  }

  /** Forgets the earlier keys, and makes room for so many. */
  Prefetch begin(int size) {
    // A new array, as a young object is written without the cost of the collector's barrier.
    keys = new Bytes[Math.min(size, WINDOW)];
    count = 0;
    current = 0;
    addressesHold = false;
    return this;
  }

  /** The key's bytes must never change. Keys beyond the window are ignored. */
  public void add(Bytes key) {
    if (count < keys.length && key.length() <= LONGEST_KEY) {
      keys[count] = key;
      tags[count++] = table.hash(key);
    }
  }

  /** Reads ahead for the keys that were added. */
  public void run() {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += table.touchSlot(tags[i]);
    }
    for (int i = 0; i < count; i++) {
      addresses[i] = table.likelyAddress(tags[i]);
    }
    for (int i = 0; i < count; i++) {
      long address = addresses[i];
      if (address != Pages.NONE) {
        byte[] page = pages.bytes(address);
        int at = Pages.offset(address);
        // Even a small entry may reach into the next cache line.
        sum += page[at] + page[Math.min(at + 40, page.length - 1)];
      }
    }
    sink = sum;
    addressesHold = true;
  }

  /** Whether this very object is the key that was last asked for, or the one after it. */
  @SuppressWarnings("ReferenceEquality") // Comparing the bytes would cost what this saves.
  boolean moveTo(Bytes key) {
    if (current + 1 < count && keys[current + 1] == key) {
      current++;
    }
    return current < count && keys[current] == key;
  }

  /** The tag of the key that it has moved to. */
  int tag() {
    return tags[current];
  }

  /** A live entry that is probably that key's, or {@link Pages#NONE}. */
  long likelyAddress() {
    return addressesHold ? addresses[current] : Pages.NONE;
  }

  /** An entry has gone or moved, so an address may now lead to anything. */
  void forgetAddresses() {
    addressesHold = false;
  }
}
