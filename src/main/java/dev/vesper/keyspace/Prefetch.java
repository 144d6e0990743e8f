package dev.vesper.keyspace;

import dev.vesper.type.Bytes;

/**
 * Warms the processor's cache for keys that are about to be looked up.
 *
 * <p>A lookup waits for memory twice: for its slot, then for its entry. Java has no prefetch
 * instruction, but loads that do not depend on each other overlap, so reading all the slots and
 * then all the entries of a batch costs little more than one lookup.
 */
public final class Prefetch {
  /** About as many misses as are worth having under way at once. */
  public static final int WINDOW = 64;

  private static final int LONGEST_KEY = 256;

  private final int[] tags = new int[WINDOW];
  private final long[] addresses = new long[WINDOW];
  private int count;

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the loads.
  private long sink;

  Prefetch() {}

  /** Keys beyond the window are ignored. */
  public void add(Database database, Bytes key) {
    if (count < WINDOW && key.length() <= LONGEST_KEY) {
      tags[count++] = database.store.table.tag(key);
    }
  }

  /** Reads ahead for the keys that were added, and forgets them. */
  public void run(Database database) {
    EntryStore store = database.store;
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += store.table.touchSlot(tags[i]);
    }
    for (int i = 0; i < count; i++) {
      addresses[i] = store.table.likelyAddress(tags[i]);
    }
    for (int i = 0; i < count; i++) {
      long address = addresses[i];
      if (address != Pages.NONE) {
        byte[] page = store.pages.bytes(address);
        int at = Pages.offset(address);
        // Even a small entry may reach into the next cache line.
        sum += page[at] + page[Math.min(at + 40, page.length - 1)];
      }
    }
    sink = sum;
    count = 0;
  }
}
