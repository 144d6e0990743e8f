package dev.vesper.keyspace;

import dev.vesper.type.Value;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.IntToLongFunction;

/**
 * An array of equal slots, each free or holding an {@link Entry}.
 *
 * <p>Free slots form a list through their headers. For expiry the page keeps a lower bound on the
 * deadlines in each 4 KiB block, so the sweep reads only blocks where something may be due, and a
 * key with a lifetime needs no second index.
 */
final class Page {
  private static final int BLOCK_SHIFT = 12;
  private static final int NO_SLOT = -1;
  private static final long[] NO_DEADLINES = {};

  final int id;
  final byte[] bytes;
  final int slotSize;
  final SizeClass sizeClass;

  /** The page's place among its class's pages that have room, or -1. */
  int roomIndex = -1;

  private int live;
  private int firstFree = NO_SLOT;
  private int end;
  private long[] deadlines = NO_DEADLINES;
  private long earliest = Value.NEVER;

  Page(int id, int length, SizeClass sizeClass) {
    this.id = id;
    this.bytes = new byte[length];
    this.slotSize = sizeClass.slotSize;
    this.sizeClass = sizeClass;
  }

  int slots() {
    return bytes.length / slotSize;
  }

  int live() {
    return live;
  }

  /** The offset after the last slot that was ever used. */
  int end() {
    return end;
  }

  boolean isFull() {
    return firstFree == NO_SLOT && bytes.length - end < slotSize;
  }

  boolean isLive(int at) {
    return !Entry.isFree(Entry.header(bytes, at));
  }

  int take() {
    live++;
    int at = firstFree;
    if (at == NO_SLOT) {
      at = end;
      end += slotSize;
    } else {
      firstFree = Entry.nextFree(Entry.header(bytes, at));
    }
    return at;
  }

  void release(int at) {
    live--;
    Entry.setHeader(bytes, at, Entry.freeHeader(firstFree));
    firstFree = at;
  }

  /** No entry here has a deadline before this time. */
  long earliestDeadline() {
    return earliest;
  }

  void noteDeadline(int at, long deadline) {
    if (deadlines.length == 0) {
      deadlines = new long[((bytes.length - slotSize) >> BLOCK_SHIFT) + 1];
      Arrays.fill(deadlines, Value.NEVER);
    }
    int block = at >> BLOCK_SHIFT;
    deadlines[block] = Math.min(deadlines[block], deadline);
    earliest = Math.min(earliest, deadline);
  }

  /**
   * From the block of an offset on, and while there is a wish to, shows the visitor each entry in
   * the blocks that have a deadline before the time. It answers with the entry's next deadline.
   */
  void visitDeadlines(int from, long before, BooleanSupplier goesOn, IntToLongFunction visitor) {
    if (earliest >= before) {
      return;
    }
    for (int block = from >> BLOCK_SHIFT;
        block < deadlines.length && goesOn.getAsBoolean();
        block++) {
      if (deadlines[block] < before) {
        deadlines[block] = Value.NEVER;
        int first = ((block << BLOCK_SHIFT) + slotSize - 1) / slotSize * slotSize;
        for (int at = first; at < end && at >> BLOCK_SHIFT == block; at += slotSize) {
          if (isLive(at)) {
            noteDeadline(at, visitor.applyAsLong(at));
          }
        }
      }
    }
    earliest = Value.NEVER;
    for (long deadline : deadlines) {
      earliest = Math.min(earliest, deadline);
    }
  }
}
