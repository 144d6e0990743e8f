package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a large container: a B-tree that counts them, and of which an edit copies one
 * branch. Its leaves are runs of small entries, and single large ones.
 */
abstract sealed class Rope permits Run, Single, Fork {
  /** The object, its array's header, and its place in a fork. */
  static final int OVERHEAD = 64;

  final int count;
  final long length;
  final long weight;

  Rope(int count, long length, long weight) {
    this.count = count;
    this.length = length;
    this.weight = weight;
  }

  /** A leaf of one entry. In an array the key is null. */
  static Rope leaf(@Nullable Bytes key, JsonNode value) {
    return value.isSmall() && (key == null || key.length() <= Layout.MOST_PACKED)
        ? new Run(Run.entry(key, value), 1, key != null)
        : new Single(key == null ? null : key.copy(), value);
  }

  abstract JsonNode value(int index);

  abstract Bytes key(int index);

  abstract boolean forEach(int firstIndex, JsonNode.Visitor visitor);

  /** Adds the ropes that take this one's place, once an entry is removed or added or both. */
  abstract void splice(int index, int removed, @Nullable Rope leaf, List<Rope> out);

  /** A part, which is not empty. */
  abstract Rope slice(int from, int to);

  final Rope splice(int index, int removed, @Nullable Rope leaf) {
    List<Rope> parts = new ArrayList<>(3);
    splice(index, removed, leaf, parts);
    return Fork.of(parts);
  }
}
