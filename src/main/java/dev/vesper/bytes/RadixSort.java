package dev.vesper.bytes;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A stable sort of items by a number, and then by a text.
 *
 * <p>A range is dealt into about as many buckets as it has items, by where each key lies between
 * the lowest and the highest. A range whose keys are all equal gets new ones: the next seven bytes
 * of each text, and how many are left. Buckets past the last item wanted stay unsorted.
 */
public final class RadixSort {
  /** The most memory that a sort takes for each item, with its key. */
  public static final int ITEM_BYTES = 48;

  private static final int SHORT_RANGE = 12;
  private static final int MOST_BUCKET_BITS = 11;
  private static final int TEXT_STEP = 7;

  private final long[] keys;
  private final int[] order;
  private final long[] dealtKeys;
  private final int[] dealtOrder;
  private final @Nullable IntFunction<Bytes> texts;
  private final long flip;
  private final int wanted;

  /** The start, end and depth of each range still to sort. At depth 0 the keys are the numbers. */
  private int[] pending = new int[48];

  private int pendingEnd;

  private RadixSort(
      long[] keys, int count, @Nullable IntFunction<Bytes> texts, boolean descending, int wanted) {
    this.keys = keys;
    this.texts = texts;
    this.wanted = wanted;
    flip = descending ? -1 : 0;
    order = new int[count];
    dealtKeys = new long[count];
    dealtOrder = new int[count];
    for (int i = 0; i < count; i++) {
      order[i] = i;
      keys[i] ^= flip;
    }
  }

  /** The key that orders a number as its value does. The two zeros are equal. */
  public static long key(double number) {
    long bits = Double.doubleToRawLongBits(number + 0.0);
    return bits ^ (bits >> 63 >>> 1);
  }

  /**
   * The indexes of {@code count} items, of which at least the first {@code wanted} are in order.
   *
   * @param keys the items' numbers, which are overwritten
   * @param texts the text of the item with an index, or null if only the numbers count
   */
  public static int[] order(
      long[] keys, int count, @Nullable IntFunction<Bytes> texts, boolean descending, int wanted) {
    RadixSort sort = new RadixSort(keys, count, texts, descending, wanted);
    sort.defer(0, count, 0);
    while (sort.pendingEnd > 0) {
      int at = sort.pendingEnd -= 3;
      sort.sort(sort.pending[at], sort.pending[at + 1], sort.pending[at + 2]);
    }
    return sort.order;
  }

  private void defer(int from, int to, int depth) {
    if (to - from > 1 && from < wanted) {
      if (pendingEnd == pending.length) {
        pending = Arrays.copyOf(pending, 2 * pendingEnd);
      }
      pending[pendingEnd++] = from;
      pending[pendingEnd++] = to;
      pending[pendingEnd++] = depth;
    }
  }

  private void sort(int from, int to, int depth) {
    long lowest = keys[from];
    long highest = lowest;
    for (int i = from + 1; i < to; i++) {
      lowest = Math.min(lowest, keys[i]);
      highest = Math.max(highest, keys[i]);
    }
    if (lowest == highest) {
      if (texts != null && (depth == 0 || ((lowest ^ flip) & 0xff) > TEXT_STEP)) {
        for (int i = from; i < to; i++) {
          keys[i] = key(texts.apply(order[i]), depth * TEXT_STEP) ^ flip;
        }
        defer(from, to, depth + 1);
      }
    } else if (to - from <= SHORT_RANGE) {
      insert(from, to, depth);
    } else {
      deal(from, to, depth, lowest, highest - lowest);
    }
  }

  private static long key(Bytes text, int from) {
    int left = text.length() - from;
    byte[] array = text.array();
    int at = text.offset() + from;
    long bytes = 0;
    if (at <= array.length - Long.BYTES) {
      bytes = LittleEndian.getLong(array, at) & ((1L << (8 * Math.min(left, TEXT_STEP))) - 1);
    } else {
      for (int i = 0; i < left; i++) {
        bytes |= (array[at + i] & 0xffL) << (8 * i);
      }
    }
    return (Long.reverseBytes(bytes) | Math.min(left, TEXT_STEP + 1)) ^ Long.MIN_VALUE;
  }

  private void insert(int from, int to, int depth) {
    for (int i = from + 1; i < to; i++) {
      long key = keys[i];
      int item = order[i];
      int at = i;
      for (; at > from && keys[at - 1] > key; at--) {
        keys[at] = keys[at - 1];
        order[at] = order[at - 1];
      }
      keys[at] = key;
      order[at] = item;
    }
    for (int start = from, i = from + 1; i <= to; i++) {
      if (i == to || keys[i] != keys[start]) {
        defer(start, i, depth);
        start = i;
      }
    }
  }

  private void deal(int from, int to, int depth, long lowest, long span) {
    int bits = Math.min(MOST_BUCKET_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(to - from));
    int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(span) - bits);
    int[] next = new int[(int) (span >>> shift) + 2];
    next[0] = from;
    for (int i = from; i < to; i++) {
      next[(int) ((keys[i] - lowest) >>> shift) + 1]++;
    }
    for (int bucket = 1; bucket < next.length; bucket++) {
      next[bucket] += next[bucket - 1];
      defer(next[bucket - 1], next[bucket], depth);
    }
    for (int i = from; i < to; i++) {
      int at = next[(int) ((keys[i] - lowest) >>> shift)]++;
      dealtKeys[at] = keys[i];
      dealtOrder[at] = order[i];
    }
    System.arraycopy(dealtKeys, from, keys, from, to - from);
    System.arraycopy(dealtOrder, from, order, from, to - from);
  }
}
