package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An array or an object that has outgrown the packed form. */
final class Branch extends JsonNode {
  private final Rope entries;

  /** Null in an array. */
  private final @Nullable KeyIndex keys;

  private Branch(Rope entries, @Nullable KeyIndex keys) {
    this.entries = entries;
    this.keys = keys;
  }

  /** Of packed entries, which may refer to large values by their numbers. */
  static Branch of(byte[] bytes, int from, int to, boolean keyed, List<JsonNode> large) {
    List<Rope> leaves = new ArrayList<>();
    int run = from;
    int count = 0;
    for (int entry = from; entry < to; ) {
      int value = keyed ? Layout.end(bytes, entry) : entry;
      int end = Layout.end(bytes, value);
      boolean isElsewhere = bytes[value] == Layout.ELSEWHERE;
      boolean isSingle = isElsewhere || value - entry > Layout.MOST_PACKED;
      if (count > 0 && (isSingle || !Run.holds(count + 1, end - run, keyed))) {
        leaves.add(new Run(Arrays.copyOfRange(bytes, run, entry), count, keyed));
        run = entry;
        count = 0;
      }
      if (isSingle) {
        JsonNode node =
            isElsewhere
                ? large.get(LittleEndian.getInt(bytes, value + 1))
                : new Packed(bytes, value);
        leaves.add(Rope.leaf(keyed ? Layout.text(bytes, entry) : null, node));
        run = end;
      } else {
        count++;
      }
      entry = end;
    }
    if (count > 0) {
      leaves.add(new Run(Arrays.copyOfRange(bytes, run, to), count, keyed));
    }
    Rope entries = Fork.of(leaves);
    return new Branch(entries, keyed ? KeyIndex.of(entries) : null);
  }

  @Override
  public JsonKind kind() {
    return keys == null ? JsonKind.ARRAY : JsonKind.OBJECT;
  }

  @Override
  public long length() {
    return Layout.CONTAINER_HEADER + entries.length;
  }

  @Override
  public long weight() {
    return 24 + entries.weight + (keys == null ? 0 : keys.weight());
  }

  @Override
  public boolean isSmall() {
    return false;
  }

  @Override
  public int size() {
    return entries.count;
  }

  @Override
  public JsonNode child(int index) {
    return entries.value(index);
  }

  @Override
  public Bytes key(int index) {
    return entries.key(index);
  }

  @Override
  public int indexOf(Bytes key) {
    return keys == null ? -1 : keys.find(key, entries);
  }

  @Override
  public @Nullable JsonNode member(Bytes key) {
    int index = indexOf(key);
    return index < 0 ? null : child(index);
  }

  @Override
  public boolean forEach(Visitor visitor) {
    return entries.forEach(0, visitor);
  }

  @Override
  public JsonNode with(int index, JsonNode child) {
    return new Branch(
        entries.splice(index, 1, Rope.leaf(keys == null ? null : key(index), child)), keys);
  }

  @Override
  public JsonNode insert(int index, JsonNode item) {
    return new Branch(entries.splice(index, 0, Rope.leaf(null, item)), null);
  }

  @Override
  JsonNode add(Bytes key, JsonNode value) {
    Rope longer = entries.splice(size(), 0, Rope.leaf(key, value));
    return new Branch(longer, Objects.requireNonNull(keys).added(key, longer));
  }

  @Override
  public JsonNode without(int index) {
    int last = size() - 1;
    if (last == 0) {
      return empty(kind());
    } else if (keys == null) {
      return new Branch(entries.splice(index, 1, null), null);
    }
    Rope rest = entries.splice(last, 1, null);
    KeyIndex fewer = keys.removed(key(index), index);
    if (index < last) {
      rest = rest.splice(index, 1, Rope.leaf(key(last), child(last)));
      fewer = fewer.moved(key(last), last, index);
    }
    return new Branch(rest, fewer.weight() > 64L * last + 1024 ? KeyIndex.of(rest) : fewer);
  }

  @Override
  public JsonNode slice(int from, int to) {
    return from == to ? empty(JsonKind.ARRAY) : new Branch(entries.slice(from, to), null);
  }
}
