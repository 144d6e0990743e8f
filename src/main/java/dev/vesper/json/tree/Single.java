package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Heap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One entry whose key or value is too large to copy with its neighbours. */
final class Single extends Rope {
  private final Bytes key;
  private final JsonNode value;

  /** It keeps the key. A small value may be a view, and is copied. */
  Single(@Nullable Bytes key, JsonNode value) {
    super(
        1,
        value.length() + (key == null ? 0 : Layout.stringLength(key.length())),
        value.weight() + OVERHEAD + (key == null ? 0 : Heap.footprint(key.length()) + 24));
    this.key = key == null ? Bytes.EMPTY : key;
    this.value = value.isSmall() ? new Packed(value.packed().toArray(), 0) : value;
  }

  @Override
  JsonNode value(int index) {
    return value;
  }

  @Override
  Bytes key(int index) {
    return key;
  }

  @Override
  boolean forEach(int firstIndex, JsonNode.Visitor visitor) {
    return visitor.visit(firstIndex, key, value);
  }

  @Override
  void splice(int index, int removed, @Nullable Rope leaf, List<Rope> out) {
    if (index == 1) {
      out.add(this);
    }
    if (leaf != null) {
      out.add(leaf);
    }
    if (index == 0 && removed == 0) {
      out.add(this);
    }
  }

  @Override
  Rope slice(int from, int to) {
    return this;
  }
}
