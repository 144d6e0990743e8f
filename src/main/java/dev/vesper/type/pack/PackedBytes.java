package dev.vesper.type.pack;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Heap;
import dev.vesper.memory.OffHeap;
import dev.vesper.memory.SpareArrays;

/**
 * A structure that is one run of bytes and knows its own length. It is edited in place while it
 * fits its capacity, and moves to an array of its own when it does not.
 */
public abstract class PackedBytes {
  private static final int OVERHEAD = 48;

  /** Less spare room than this is not worth a move. */
  private static final int TOLERATED_SLACK = 64 * 1024;

  /** Up to here lengths are rounded up, so that a spare array often fits. */
  private static final int LARGEST_ROUNDED = 4 << 20;

  protected byte[] array;
  protected int offset;
  private int capacity;

  protected PackedBytes(byte[] array, int offset, int capacity) {
    this.array = array;
    this.offset = offset;
    this.capacity = capacity;
  }

  /** With an array of its own, which may hold anything. */
  protected PackedBytes(int leastCapacity) {
    boolean large = leastCapacity >= SpareArrays.SHORTEST && leastCapacity < LARGEST_ROUNDED;
    array = SpareArrays.JVM.take(large ? OffHeap.capacityFor(leastCapacity) : leastCapacity);
    capacity = array.length;
  }

  /** Gives its array up for reuse. Neither it nor any view of it may be read afterwards. */
  public final void recycle() {
    if (capacity == array.length && capacity == OffHeap.capacityFor(capacity)) {
      SpareArrays.JVM.give(array);
    }
  }

  public abstract int byteSize();

  /** The whole structure, until it next changes. */
  public final Bytes bytes() {
    return new Bytes(array, offset, byteSize());
  }

  public final long memoryUsage() {
    return OVERHEAD + Heap.footprint(capacity);
  }

  /** Whether there is enough room to grow that giving it up is worth a copy. */
  public final boolean hasSlack() {
    return capacity - byteSize() > byteSize() / 16;
  }

  /** Gives up the room to grow, if it {@link #hasSlack}. */
  public final void trim() {
    if (hasSlack()) {
      adopt(bytes().toArray());
    }
  }

  /** The bytes, or a copy of them if a change to this structure could move them. */
  public final Bytes stable(Bytes bytes) {
    boolean inside =
        !bytes.isOffHeap()
            && bytes.array() == array
            && bytes.offset() >= offset
            && bytes.offset() - offset < capacity;
    return inside ? bytes.copy() : bytes;
  }

  /**
   * Replaces {@code removed} bytes at the position by a gap of {@code inserted} bytes. Returns the
   * new length, which the caller records in its header.
   */
  protected final int splice(int position, int removed, int inserted) {
    int oldSize = byteSize();
    int size = Math.addExact(oldSize - removed, inserted);
    int tail = oldSize - position - removed;
    int from = offset + position + removed;
    if (size > capacity
        || (removed > inserted && capacity - size > Math.max(size, TOLERATED_SLACK))) {
      // One huge element is no sign of more to come.
      int spare =
          inserted > TOLERATED_SLACK
              ? 16
              : Math.min(size / 2 + 16, Math.max(size / 8, TOLERATED_SLACK));
      byte[] moved = new byte[size + spare];
      System.arraycopy(array, offset, moved, 0, position);
      System.arraycopy(array, from, moved, position + inserted, tail);
      adopt(moved);
    } else if (removed != inserted && tail > 0) {
      System.arraycopy(array, from, array, offset + position + inserted, tail);
    }
    return size;
  }

  private void adopt(byte[] own) {
    array = own;
    offset = 0;
    capacity = own.length;
  }
}
