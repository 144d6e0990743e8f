package dev.vesper.type.array;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Heap;
import dev.vesper.type.table.NodeRing;
import java.util.Arrays;

/**
 * Neighbouring elements of an array, in order of index. Their values lie end to end in one array of
 * bytes. A value too large to share a slice has one to itself, so no write moves more than 8 KB.
 */
final class Slice implements NodeRing.Node<Slice> {
  private static final int MOST_ELEMENTS = 128;
  private static final int MOST_BYTES = 8192;
  private static final int OVERHEAD = 80;

  private long[] indexes;
  private int[] ends;
  private byte[] data;
  private int size;

  Slice(long index, Bytes value) {
    indexes = new long[] {index};
    ends = new int[] {value.length()};
    data = value.toArray();
    size = 1;
  }

  private Slice(Slice original, int from, int to) {
    int start = original.start(from);
    size = to - from;
    indexes = Arrays.copyOfRange(original.indexes, from, to);
    ends = Arrays.copyOfRange(original.ends, from, to);
    data = Arrays.copyOfRange(original.data, start, original.start(to));
    for (int i = 0; i < size; i++) {
      ends[i] -= start;
    }
  }

  int size() {
    return size;
  }

  long index(int position) {
    return indexes[position];
  }

  /** A view, which is good until the slice changes. */
  Bytes value(int position) {
    return new Bytes(data, start(position), ends[position] - start(position));
  }

  private int start(int position) {
    return position == 0 ? 0 : ends[position - 1];
  }

  /** The position of the first element at or after an index, or the size. */
  int ceiling(long index) {
    int low = 0;
    for (int high = size; low < high; ) {
      int middle = (low + high) >>> 1;
      if (Long.compareUnsigned(indexes[middle], index) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  boolean holds(int position, long index) {
    return position < size && indexes[position] == index;
  }

  boolean hasRoomFor(Bytes value) {
    return size < MOST_ELEMENTS && (long) start(size) + value.length() <= MOST_BYTES;
  }

  void insert(int position, long index, Bytes value) {
    int used = start(size);
    int at = start(position);
    int length = value.length();
    if (size == indexes.length) {
      indexes = Arrays.copyOf(indexes, Math.min(MOST_ELEMENTS, 2 * size));
      ends = Arrays.copyOf(ends, indexes.length);
    }
    if (used + length > data.length) {
      data = Arrays.copyOf(data, Math.min(MOST_BYTES, (used + length) * 5 / 4 + 8));
    }
    System.arraycopy(data, at, data, at + length, used - at);
    value.copyTo(data, at);
    System.arraycopy(indexes, position, indexes, position + 1, size - position);
    for (int i = size++; i > position; i--) {
      ends[i] = ends[i - 1] + length;
    }
    indexes[position] = index;
    ends[position] = at + length;
  }

  /** Leaves at least one element. */
  void remove(int from, int to) {
    int gap = start(to) - start(from);
    System.arraycopy(data, start(to), data, start(from), start(size) - start(to));
    System.arraycopy(indexes, to, indexes, from, size - to);
    for (int i = to; i < size; i++) {
      ends[from + i - to] = ends[i] - gap;
    }
    size -= to - from;
    if (size < indexes.length / 3 || start(size) + 16 < data.length / 3) {
      indexes = Arrays.copyOf(indexes, size);
      data = Arrays.copyOf(data, start(size));
      ends = Arrays.copyOf(ends, size);
    }
  }

  /** Moves the elements from a position on to a new slice. */
  Slice splitOff(int position) {
    Slice rest = new Slice(this, position, size);
    remove(position, size);
    return rest;
  }

  @Override
  public Slice copy() {
    return new Slice(this, 0, size);
  }

  @Override
  public long memoryUsage() {
    return OVERHEAD
        + (long) (Long.BYTES + Integer.BYTES) * indexes.length
        + Heap.footprint(data.length);
  }

  @Override
  public void recycle() {}
}
