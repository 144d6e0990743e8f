package dev.vesper.cluster.map;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.HashSlot;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** Redis Cluster's hash slots, and sets of them as text. */
public final class Slots {
  public static final int COUNT = HashSlot.COUNT;

  private Slots() {}

  public static int of(Bytes key) {
    return HashSlot.of(key);
  }

  /** As {@code 0-99,105}. */
  public static String format(BitSet slots) {
    return ranges(slots).stream().map(Range::toString).collect(Collectors.joining(","));
  }

  public static BitSet parse(String text) {
    BitSet slots = new BitSet();
    for (String range : text.isEmpty() ? new String[0] : text.split(",", -1)) {
      int dash = range.indexOf('-');
      int first = Integer.parseInt(dash < 0 ? range : range.substring(0, dash));
      slots.set(first, Objects.checkIndex(Integer.parseInt(range.substring(dash + 1)), COUNT) + 1);
    }
    return slots;
  }

  /** Slots in a row, with both ends. */
  public record Range(int first, int last) {
    @Override
    public String toString() {
      return first == last ? Integer.toString(first) : first + "-" + last;
    }
  }

  public static List<Range> ranges(BitSet slots) {
    List<Range> ranges = new ArrayList<>();
    for (int first = slots.nextSetBit(0); first >= 0; ) {
      int end = slots.nextClearBit(first);
      ranges.add(new Range(first, end - 1));
      first = slots.nextSetBit(end);
    }
    return ranges;
  }
}
