package dev.vesper.keyspace;

import dev.vesper.type.Novelty;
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

  private final BitSet needingRedis86 = new BitSet();
  private final BitSet needingRedis88 = new BitSet();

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
    mark(toRelease, number, get(number).needsRelease());
    markNovelty(number, get(number).novelty());
  }

  private void markNovelty(int number, Novelty novelty) {
    mark(needingRedis86, number, novelty == Novelty.REDIS_8_6);
    mark(needingRedis88, number, novelty == Novelty.REDIS_8_8);
  }

  /** That of the newest value. */
  Novelty novelty() {
    return !needingRedis88.isEmpty()
        ? Novelty.REDIS_8_8
        : needingRedis86.isEmpty() ? Novelty.NONE : Novelty.REDIS_8_6;
  }

  private static void mark(BitSet numbers, int number, boolean on) {
    if (numbers.get(number) != on) {
      numbers.flip(number);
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
    mark(toRelease, number, false);
    markNovelty(number, Novelty.NONE);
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
