package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Heap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A scalar or a small container, in its {@link Layout}. A long string has its array to itself. */
final class Packed extends JsonNode {
  private static final int OVERHEAD = 40;

  final byte[] bytes;
  final int at;

  Packed(byte[] bytes, int at) {
    this.bytes = bytes;
    this.at = at;
  }

  int tag() {
    return Layout.tag(bytes, at);
  }

  private boolean isObject() {
    return tag() == Layout.OBJECT;
  }

  private int first() {
    return at + Layout.CONTAINER_HEADER;
  }

  private int end() {
    return Layout.end(bytes, at);
  }

  /** Where an item, or a member's key, begins. */
  private int entry(int index) {
    return Layout.skip(bytes, first(), isObject() ? 2 * index : index);
  }

  private int value(int index) {
    return isObject() ? Layout.end(bytes, entry(index)) : entry(index);
  }

  @Override
  public JsonKind kind() {
    return Layout.kind(tag());
  }

  @Override
  public long length() {
    return (long) end() - at;
  }

  @Override
  public long weight() {
    return OVERHEAD + Heap.footprint(length());
  }

  @Override
  public boolean isSmall() {
    return length() <= Layout.MOST_PACKED;
  }

  @Override
  public int size() {
    int values = 0;
    for (int next = first(), end = end(); next < end; next = Layout.end(bytes, next)) {
      values++;
    }
    return isObject() ? values / 2 : values;
  }

  @Override
  public JsonNode child(int index) {
    return new Packed(bytes, value(index));
  }

  @Override
  public Bytes key(int index) {
    return Layout.text(bytes, entry(index));
  }

  @Override
  public int indexOf(Bytes key) {
    return (int) (find(key) >> 32);
  }

  @Override
  public @Nullable JsonNode member(Bytes key) {
    long found = isObject() ? find(key) : -1;
    return found < 0 ? null : new Packed(bytes, (int) found);
  }

  /** The member's index and, in the low half, where its value lies. Or -1. */
  private long find(Bytes key) {
    long index = 0;
    for (int next = first(), end = end(); next < end; index++) {
      int start = Layout.textStart(bytes, next);
      int value = Layout.end(bytes, next);
      if (key.equalsRange(bytes, start, value - start)) {
        return index << 32 | value;
      }
      next = Layout.end(bytes, value);
    }
    return -1;
  }

  @Override
  public boolean forEach(Visitor visitor) {
    return !kind().isContainer() || walk(bytes, first(), end(), isObject(), 0, visitor);
  }

  /** Visits packed entries, of which the first has this index. */
  static boolean walk(byte[] bytes, int from, int to, boolean keyed, int index, Visitor visitor) {
    for (int next = from; next < to; next = Layout.end(bytes, next)) {
      Bytes key = Bytes.EMPTY;
      if (keyed) {
        key = Layout.text(bytes, next);
        next = key.offset() + key.length();
      }
      if (!visitor.visit(index++, key, new Packed(bytes, next))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public JsonNode with(int index, JsonNode child) {
    int from = value(index);
    int to = Layout.end(bytes, from);
    return fits(child, from - to) ? splice(from, to, child.packed()) : spread().with(index, child);
  }

  @Override
  public JsonNode insert(int index, JsonNode item) {
    int place = entry(index);
    return fits(item, 0) ? splice(place, place, item.packed()) : spread().insert(index, item);
  }

  @Override
  JsonNode add(Bytes key, JsonNode value) {
    return fits(value, Layout.stringLength(key.length()))
        ? splice(end(), end(), Bytes.wrap(Run.entry(key, value)))
        : spread().add(key, value);
  }

  @Override
  public JsonNode without(int index) {
    int last = size() - 1;
    if (!isObject() || index == last) {
      return splice(entry(index), entry(index + 1), Bytes.EMPTY);
    }
    int moved = entry(last);
    return splice(moved, end(), Bytes.EMPTY)
        .splice(entry(index) - at, entry(index + 1) - at, new Bytes(bytes, moved, end() - moved));
  }

  @Override
  public JsonNode slice(int from, int to) {
    return splice(first(), end(), new Bytes(bytes, entry(from), entry(to) - entry(from)));
  }

  private boolean fits(JsonNode child, int more) {
    return child.isSmall() && length() + more + child.length() <= Layout.MOST_PACKED;
  }

  private Packed splice(int from, int to, Bytes middle) {
    int end = end();
    byte[] edited = new byte[end - at - (to - from) + middle.length()];
    System.arraycopy(bytes, at, edited, 0, from - at);
    System.arraycopy(bytes, to, edited, middle.copyTo(edited, from - at), end - to);
    Layout.putContainer(edited, 0, isObject(), edited.length - Layout.CONTAINER_HEADER);
    return new Packed(edited, 0);
  }

  private Branch spread() {
    return Branch.of(bytes, first(), end(), isObject(), List.of());
  }
}
