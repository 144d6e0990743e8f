package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Small entries, packed one after another. */
final class Run extends Rope {
  private static final int MOST_VALUES = 64;

  final byte[] bytes;
  private final boolean keyed;

  Run(byte[] bytes, int count, boolean keyed) {
    super(count, bytes.length, (long) OVERHEAD + bytes.length);
    this.bytes = bytes;
    this.keyed = keyed;
  }

  static byte[] entry(@Nullable Bytes key, JsonNode value) {
    int keyLength = key == null ? 0 : Layout.stringLength(key.length());
    byte[] entry = new byte[keyLength + (int) value.length()];
    value.packed().copyTo(entry, key == null ? 0 : Layout.putString(entry, 0, key));
    return entry;
  }

  static boolean holds(int count, long length, boolean keyed) {
    return count == 1
        || ((keyed ? 2 * count : count) <= MOST_VALUES && length <= Layout.MOST_PACKED);
  }

  private int start(int index) {
    return index == count ? bytes.length : Layout.skip(bytes, 0, keyed ? 2 * index : index);
  }

  @Override
  JsonNode value(int index) {
    return new Packed(bytes, Layout.skip(bytes, 0, keyed ? 2 * index + 1 : index));
  }

  @Override
  Bytes key(int index) {
    return Layout.text(bytes, start(index));
  }

  @Override
  boolean forEach(int firstIndex, JsonNode.Visitor visitor) {
    return Packed.walk(bytes, 0, bytes.length, keyed, firstIndex, visitor);
  }

  @Override
  void splice(int index, int removed, @Nullable Rope leaf, List<Rope> out) {
    if (leaf != null
        && (leaf instanceof Single
            || (index == count && !holds(count + 1, length + leaf.length, keyed)))) {
      addPart(0, index, out);
      out.add(leaf);
      addPart(index + removed, count, out);
      return;
    }
    Bytes middle = leaf == null ? Bytes.EMPTY : Bytes.wrap(((Run) leaf).bytes);
    int from = start(index);
    int to = Layout.skip(bytes, from, keyed ? 2 * removed : removed);
    byte[] edited = Arrays.copyOf(bytes, bytes.length - (to - from) + middle.length());
    System.arraycopy(bytes, to, edited, middle.copyTo(edited, from), bytes.length - to);
    Run whole = new Run(edited, count - removed + (leaf == null ? 0 : 1), keyed);
    int cut = holds(whole.count, whole.length, keyed) ? 0 : whole.count / 2;
    whole.addPart(0, cut, out);
    whole.addPart(cut, whole.count, out);
  }

  private void addPart(int from, int to, List<Rope> out) {
    if (from < to) {
      out.add(slice(from, to));
    }
  }

  @Override
  Rope slice(int from, int to) {
    return to - from == count
        ? this
        : new Run(Arrays.copyOfRange(bytes, start(from), start(to)), to - from, keyed);
  }
}
