package dev.vesper.keyspace;

import dev.vesper.type.Value;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The values too large for a page. An entry refers to one by its number here. */
final class ObjectTable {
  private static final int NO_NUMBER = -1;

  private @Nullable Value[] values = new Value[0];

  /** For a value, its size when it was last stored. For a free number, the next free number. */
  private long[] sizes = new long[0];

  private final BitSet withVolatileElements = new BitSet();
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

  void remove(int number) {
    valueBytes -= sizes[number];
    markVolatile(number, false);
    values[number] = null;
    sizes[number] = firstFree;
    firstFree = number;
  }

  long memoryUsage() {
    return valueBytes + (long) values.length * (Integer.BYTES + Long.BYTES);
  }
}
