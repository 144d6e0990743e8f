package dev.vesper.type.array;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Novelty;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import dev.vesper.type.table.NodeRing;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * A sparse array: strings at unsigned 64-bit indexes, and a cursor for inserts. It takes memory by
 * its elements, however far apart they are.
 */
public final class ArrayValue implements Value {
  public static final ValueType TYPE = new ValueType("array", 'a');

  /** The one unsigned number that is no index. */
  public static final long NONE = -1;

  public static final long LAST_INDEX = NONE - 1;

  private static final int OVERHEAD = 96;

  /** The value is a view, which is good until the array changes. */
  public record Element(long index, Bytes value) {}

  private final NodeRing<Slice> slices;
  private long count;
  private long lastInserted = NONE;

  public ArrayValue() {
    this(new NodeRing<>());
  }

  private ArrayValue(NodeRing<Slice> slices) {
    this.slices = slices;
  }

  public long count() {
    return count;
  }

  /** One more than the highest index in use, unsigned. */
  public long length() {
    Slice last = count == 0 ? null : slices.get(slices.size() - 1);
    return last == null ? 0 : last.index(last.size() - 1) + 1;
  }

  /** The index before the next insert's, or {@link #NONE}. */
  public long lastInserted() {
    return lastInserted;
  }

  public void setLastInserted(long index) {
    lastInserted = index;
  }

  /** The last slice that starts at or before the index, or else the first. */
  private int sliceFor(long index) {
    int low = 0;
    for (int high = slices.size() - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (Long.compareUnsigned(slices.get(middle).index(0), index) > 0) {
        high = middle - 1;
      } else {
        low = middle;
      }
    }
    return low;
  }

  public @Nullable Bytes get(long index) {
    if (count == 0) {
      return null;
    }
    Slice slice = slices.get(sliceFor(index));
    int position = slice.ceiling(index);
    return slice.holds(position, index) ? slice.value(position) : null;
  }

  /** Returns whether the place was empty. */
  public boolean set(long index, Bytes value) {
    boolean isNew = remove(index, index) == 0;
    if (count++ == 0) {
      slices.add(0, new Slice(index, value));
    } else {
      insert(sliceFor(index), index, value);
    }
    return isNew;
  }

  private void insert(int at, long index, Bytes value) {
    Slice slice = slices.get(at);
    int position = slice.ceiling(index);
    if (slice.hasRoomFor(value)) {
      slices.writable(at).insert(position, index, value);
    } else if (position == 0) {
      slices.add(at, new Slice(index, value));
    } else if (position < slice.size()) {
      slices.add(at + 1, slices.writable(at).splitOff(slice.size() / 2));
      insert(sliceFor(index), index, value);
    } else if (at + 1 < slices.size() && slices.get(at + 1).hasRoomFor(value)) {
      slices.writable(at + 1).insert(0, index, value);
    } else {
      slices.add(at + 1, new Slice(index, value));
    }
  }

  /** Removes the elements between two indexes, both included, and returns how many. */
  public long remove(long low, long high) {
    long before = count;
    int firstEmptied = 0;
    int emptied = 0;
    for (int at = sliceFor(low); at < slices.size(); at++) {
      Slice slice = slices.get(at);
      int size = slice.size();
      int from = slice.ceiling(low);
      int to = slice.ceiling(high + 1);
      count -= to - from;
      if (to - from == size) {
        firstEmptied = emptied++ == 0 ? at : firstEmptied;
      } else if (from < to) {
        slices.writable(at).remove(from, to);
      }
      if (to < size) {
        break;
      }
    }
    slices.remove(firstEmptied, firstEmptied + emptied);
    return before - count;
  }

  /** All elements, in order. */
  public Iterable<Element> all() {
    return range(0, LAST_INDEX);
  }

  /** The elements from one index to another, both included, downwards if the first is higher. */
  public Iterable<Element> range(long first, long last) {
    return () -> new Cursor(first, last);
  }

  private final class Cursor implements Iterator<Element> {
    private final long last;
    private final int step;
    private int at;
    private int position;

    Cursor(long first, long last) {
      this.last = last;
      step = Long.compareUnsigned(first, last) > 0 ? -1 : 1;
      at = sliceFor(first);
      if (count > 0) {
        position = step > 0 ? slices.get(at).ceiling(first) : slices.get(at).ceiling(first + 1) - 1;
      }
    }

    @Override
    public boolean hasNext() {
      while (at >= 0 && at < slices.size()) {
        if (position >= 0 && position < slices.get(at).size()) {
          return step * Long.compareUnsigned(slices.get(at).index(position), last) <= 0;
        }
        at += step;
        position = step > 0 || at < 0 ? 0 : slices.get(at).size() - 1;
      }
      return false;
    }

    @Override
    public Element next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      Element element = new Element(slices.get(at).index(position), slices.get(at).value(position));
      position += step;
      return element;
    }
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public String encoding() {
    return "sliced-array";
  }

  @Override
  public boolean isVoid() {
    return count == 0;
  }

  @Override
  public long memoryUsage() {
    return OVERHEAD + slices.memoryUsage();
  }

  @Override
  public long displaced() {
    return slices.displaced();
  }

  @Override
  public Novelty novelty() {
    return Novelty.REDIS_8_8;
  }

  @Override
  public ArrayValue copy() {
    ArrayValue copy = new ArrayValue(slices.copy());
    copy.count = count;
    copy.lastInserted = lastInserted;
    return copy;
  }
}
