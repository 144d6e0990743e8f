package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Makes a value from its tokens. All that is open lies packed in one buffer. A value that turns out
 * to be large moves out of it, and leaves its number.
 */
final class JsonBuilder {
  static final String TOO_DEEP = "JSON is nested more than " + JsonNode.MOST_DEPTH + " deep";

  private static final int MOST_UNCOUNTED = 4096;
  private static final int FEW_KEYS = 32;

  private final int[] marks = new int[FEW_KEYS];
  private final Meter meter;
  private final List<JsonNode> large = new ArrayList<>();
  private byte[] bytes;
  private int end;

  /** For each open container: where it starts, and how many large values came before it. */
  private int[] open = new int[16];

  private int depth;
  private int[] table = new int[0];

  JsonBuilder(int expectedLength, Meter meter) {
    this.meter = meter;
    this.bytes = allocate(expectedLength + 32L);
  }

  private byte[] allocate(long length) {
    if (length > Integer.MAX_VALUE - 64) {
      throw new JsonException("the JSON value is too large");
    } else if (length > MOST_UNCOUNTED) {
      meter.require(Heap.footprint(length));
    }
    return Heap.allocate((int) length);
  }

  private void room(long more) {
    if (more > bytes.length - end) {
      grow(more);
    }
  }

  private void grow(long more) {
    byte[] longer = allocate(Math.max(end + more, bytes.length * 3L / 2));
    System.arraycopy(bytes, 0, longer, 0, end);
    free();
    bytes = longer;
  }

  private void free() {
    if (bytes.length > MOST_UNCOUNTED) {
      meter.release(Heap.footprint(bytes.length));
    }
  }

  void constant(int tag) {
    room(1);
    bytes[end++] = (byte) tag;
  }

  void integer(long value) {
    room(Layout.LONGEST_NUMBER);
    end = Layout.putInteger(bytes, end, value);
  }

  void unsigned(long bits) {
    if (bits >= 0) {
      integer(bits);
    } else {
      room(Layout.LONGEST_NUMBER);
      end = Layout.putBits(bytes, end, Layout.UNSIGNED, bits);
    }
  }

  void number(double value) {
    if (!Double.isFinite(value)) {
      throw new JsonException("number out of range");
    }
    room(Layout.LONGEST_NUMBER);
    end = Layout.putDouble(bytes, end, value);
  }

  void decimal(long digits, int scale) {
    room(Layout.LONGEST_NUMBER);
    end = Layout.putDecimal(bytes, end, digits, scale);
  }

  void key(Bytes text) {
    text(text.array(), text.offset(), text.length(), true);
  }

  void string(Bytes text) {
    text(text.array(), text.offset(), text.length(), false);
  }

  void text(byte[] source, int from, int length, boolean isKey) {
    if (!isKey && Layout.stringLength(length) > Layout.MOST_PACKED) {
      meter.require(Heap.footprint(length) + 2L * Rope.OVERHEAD);
      elsewhere(JsonNode.string(new Bytes(source, from, length), Bytes.EMPTY));
      return;
    }
    room((long) Layout.LONGEST_HEADER + length);
    int start = Layout.putStringHeader(bytes, end, length);
    System.arraycopy(source, from, bytes, start, length);
    end = start + length;
  }

  private void elsewhere(JsonNode node) {
    constant(Layout.ELSEWHERE);
    room(Integer.BYTES);
    LittleEndian.putInt(bytes, end, large.size());
    end += Integer.BYTES;
    large.add(node);
  }

  void begin(boolean isObject) {
    if (depth == JsonNode.MOST_DEPTH) {
      throw new JsonException(TOO_DEEP);
    } else if (2 * depth == open.length) {
      open = Arrays.copyOf(open, 2 * open.length);
    }
    open[2 * depth] = end;
    open[2 * depth++ + 1] = large.size();
    room(Layout.CONTAINER_HEADER);
    end = Layout.putContainer(bytes, end, isObject, 0);
  }

  /** Ends the innermost container, which has so many entries. */
  void end(int entries) {
    int start = open[2 * --depth];
    int first = start + Layout.CONTAINER_HEADER;
    int largeBefore = open[2 * depth + 1];
    boolean isObject = bytes[start] == Layout.OBJECT;
    if (isObject && entries > 1 && (entries > FEW_KEYS || mayRepeatKeys(first, entries))) {
      dropRepeatedKeys(first, entries);
    }
    if (end - start <= Layout.MOST_PACKED && large.size() == largeBefore) {
      Layout.putContainer(bytes, start, isObject, end - first);
      return;
    }
    meter.require((end - first) * 9L / 8 + (isObject ? 14L : 1L) * entries + 4L * Rope.OVERHEAD);
    Branch branch = Branch.of(bytes, first, end, isObject, large);
    large.subList(largeBefore, large.size()).clear();
    end = start;
    elsewhere(branch);
  }

  /** Compares a few keys by their lengths, and their first and last bytes. */
  private boolean mayRepeatKeys(int first, int members) {
    int at = first;
    long seen = 0; // a bit for each mark, which spares most comparisons
    for (int i = 0; i < members; i++) {
      int value = Layout.end(bytes, at);
      int mark =
          (value - at) << 16
              | (bytes[Math.min(at + 1, value - 1)] & 0xff) << 8
              | (bytes[value - 1] & 0xff);
      long bit = 1L << ((mark * 0x9E3779B9) >>> 26);
      for (int j = (seen & bit) == 0 ? i : 0; j < i; j++) {
        if (marks[j] == mark) {
          return true;
        }
      }
      seen |= bit;
      marks[i] = mark;
      at = Layout.end(bytes, value);
    }
    return false;
  }

  /** A key that comes again keeps its first place and takes its last value. */
  private void dropRepeatedKeys(int first, int members) {
    int slots = Integer.highestOneBit(members) * 4;
    if (slots > table.length) {
      meter.require(slots > MOST_UNCOUNTED ? 4L * slots : 0);
      table = new int[slots];
    } else {
      Arrays.fill(table, 0, slots, 0);
    }
    boolean repeats = false;
    for (int at = first; at < end; at = Layout.skip(bytes, at, 2)) {
      int slot = slot(at, slots - 1);
      repeats |= table[slot] != 0;
      table[slot] = at;
    }
    if (!repeats) {
      return;
    }
    byte[] kept = allocate(end - first);
    int length = 0;
    BitSet done = new BitSet();
    for (int at = first; at < end; at = Layout.skip(bytes, at, 2)) {
      int slot = slot(at, slots - 1);
      if (!done.get(slot)) {
        done.set(slot);
        int size = Layout.skip(bytes, table[slot], 2) - table[slot];
        System.arraycopy(bytes, table[slot], kept, length, size);
        length += size;
      }
    }
    System.arraycopy(kept, 0, bytes, first, length);
    end = first + length;
  }

  private int slot(int at, int mask) {
    Bytes key = Layout.text(bytes, at);
    int slot = KeyIndex.hash(key) & mask;
    while (table[slot] != 0 && !key.equals(Layout.text(bytes, table[slot]))) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  JsonNode build() {
    free();
    if (bytes[0] == Layout.ELSEWHERE) {
      return large.get(0);
    }
    return new Packed(bytes.length > MOST_UNCOUNTED ? Arrays.copyOf(bytes, end) : bytes, 0);
  }
}
