package dev.vesper.keyspace;

import dev.vesper.type.Value;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The values too large for a page. An entry refers to one by its number here. This is the one place
 * where the keyspace releases a value.
 */
final class ObjectTable {
  private static final int NO_NUMBER = -1;

  private @Nullable Value[] values = new Value[0];

  /** For a value, its size when it was last stored. For a free number, the next free number. */
  private long[] sizes = new long[0];

  private final BitSet withVolatileElements = new BitSet();

  /** So that a flush visits only these. */
  private final BitSet toRelease = new BitSet();

  /** The number whose value has another owner by now, and is about to be removed. */
  private int disowned = NO_NUMBER;

  private int volatileCount;
  private int firstFree = NO_NUMBER;
  private int end;
  private long valueBytes;

  Value get(int number) {
    return Objects.requireNonNull(values[number]);
  }

  /** Grows if need be, so that the next {@link #add} cannot run out of memory. */
  void makeRoom() {
    if (firstFree == NO_NUMBER && end == values.length) {
      sizes = Arrays.copyOf(sizes, end + end / 2 + 4);
      values = Arrays.copyOf(values, sizes.length);
    }
  }

  int add(Value value) {
    int number = firstFree;
    if (number == NO_NUMBER) {
      number = end++;
    } else {
      firstFree = (int) sizes[number];
    }
    values[number] = value;
    sizes[number] = 0;
    recount(number);
    return number;
  }

  /** Takes note of a value's new size. */
  void recount(int number) {
    long size = get(number).memoryUsage();
    valueBytes += size - sizes[number];
    sizes[number] = size;
    markVolatile(number, get(number).nextElementExpiry() != Value.NEVER);
    markToRelease(number, get(number).needsRelease());
  }

  private void markToRelease(int number, boolean needed) {
    if (toRelease.get(number) != needed) {
      toRelease.flip(number);
    }
  }

  private void markVolatile(int number, boolean isVolatile) {
    if (withVolatileElements.get(number) != isVolatile) {
      withVolatileElements.flip(number);
      volatileCount += isVolatile ? 1 : -1;
    }
  }

  /** How many values have elements that expire. */
  int volatileCount() {
    return volatileCount;
  }

  void disown(int number) {
    disowned = number;
  }

  void remove(int number) {
    Value value = get(number);
    markToRelease(number, false);
    valueBytes -= sizes[number];
    markVolatile(number, false);
    values[number] = null;
    sizes[number] = firstFree;
    firstFree = number;
    if (number == disowned) {
      disowned = NO_NUMBER;
    } else {
      value.release();
    }
  }

  List<Value> needingRelease() {
    return toRelease.stream().mapToObj(this::get).toList();
  }

  /** Allocates nothing, as it also serves a server that has run out of memory. */
  void releaseAll() {
    for (int number = toRelease.nextSetBit(0);
        number >= 0;
        number = toRelease.nextSetBit(number + 1)) {
      remove(number);
    }
  }

  long memoryUsage() {
    return valueBytes + (long) values.length * (Integer.BYTES + Long.BYTES);
  }
}
