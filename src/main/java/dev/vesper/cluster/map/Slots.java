package dev.vesper.cluster.map;

import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** Redis Cluster's hash slots: CRC-16/XMODEM of a key, or of its part between braces. */
public final class Slots {
  public static final int COUNT = 16384;

  private static final int POLYNOMIAL = 0x1021;
  private static final char[] TABLE = table();

  private Slots() {}

  public static int of(Bytes key) {
    int open = key.indexOf('{', 0);
    int close = open < 0 ? -1 : key.indexOf('}', open + 1);
    return close > open + 1 ? crc(key, open + 1, close) : crc(key, 0, key.length());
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

  private static int crc(Bytes key, int from, int to) {
    int crc = 0;
    for (int i = from; i < to; i++) {
      crc = crc << 8 ^ TABLE[(crc >> 8 ^ key.at(i)) & 0xff];
    }
    return crc & (COUNT - 1);
  }

  private static char[] table() {
    char[] table = new char[256];
    for (int i = 0; i < table.length; i++) {
      int crc = i << 8;
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc & 0x8000) == 0 ? crc << 1 : crc << 1 ^ POLYNOMIAL;
      }
      table[i] = (char) crc;
    }
    return table;
  }
}
