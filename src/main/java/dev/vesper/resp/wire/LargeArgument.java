package dev.vesper.resp.wire;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Heap;
import dev.vesper.memory.OffHeap;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * A long argument while it arrives. Its memory grows with what has come, and not with what was
 * declared. The last step is a long one, so that it is never held nearly twice.
 */
final class LargeArgument {
  private static final int LAST_STEP = 64;
  private static final byte[] NOTHING = {};

  private final int length;
  private final boolean mayLeaveHeap;
  private byte[] array = NOTHING;
  private @Nullable ByteBuf offHeap;
  private int capacity;
  private int filled;

  LargeArgument(int length, boolean mayLeaveHeap) {
    this.length = length;
    this.mayLeaveHeap = mayLeaveHeap;
  }

  int missing() {
    return length - filled;
  }

  long footprint() {
    return Heap.footprint(capacity);
  }

  /** The memory that it takes anew for so many more bytes. */
  long growth(int count) {
    int next = capacityFor(filled + count);
    return next == capacity ? 0 : Heap.footprint(next);
  }

  private int capacityFor(int needed) {
    if ((long) needed * LAST_STEP >= length) {
      return length;
    }
    return needed <= capacity ? capacity : needed * 4;
  }

  /** Takes so many bytes of the source, or throws an {@code OverBudgetException} and takes none. */
  void take(ByteBuf source, int count) {
    growTo(capacityFor(filled + count));
    if (offHeap == null) {
      source.readBytes(array, filled, count);
    } else {
      offHeap.setBytes(filled, source, count);
    }
    filled += count;
  }

  private void growTo(int size) {
    if (size == capacity) {
      return;
    }
    offHeap = mayLeaveHeap && size == length ? OffHeap.JVM.allocate(length) : null;
    if (offHeap == null) {
      byte[] grown = Heap.allocate(size);
      System.arraycopy(array, 0, grown, 0, filled);
      array = grown;
    } else {
      offHeap.setBytes(0, array, 0, filled);
      array = NOTHING;
    }
    capacity = size;
  }

  /** The unfilled rest as an empty buffer that the caller must release, if it is off the heap. */
  @Nullable ByteBuf rest() {
    return offHeap == null ? null : offHeap.retainedSlice(filled, missing()).clear();
  }

  /** So many more bytes are there already, or are not wanted. */
  void skip(int count) {
    filled += count;
  }

  /**
   * The whole argument, which the caller owns, or an {@code OverBudgetException}. One too large for
   * a blob comes onto the heap only now: the collector cannot move so large an array, and a few
   * uploads that stall would cut the free heap into pieces.
   */
  Bytes finish() {
    if (offHeap == null) {
      return Bytes.wrap(array);
    } else if (OffHeap.JVM.suitsABlob(length)) {
      return Blob.owning(offHeap.writerIndex(length));
    }
    byte[] whole = Heap.allocate(length);
    offHeap.getBytes(0, whole).release();
    return Bytes.wrap(whole);
  }

  /** Frees what has come. The rest can still be skipped. */
  void drop() {
    if (offHeap != null) {
      offHeap.release();
      offHeap = null;
    }
    array = NOTHING;
    capacity = 0;
  }
}
