package dev.vesper.search.suggest;

import dev.vesper.search.text.Texts;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** A treap whose nodes never change, so that a copy shares all of them. */
final class Suggestions implements Value {
  static final ValueType TYPE = new ValueType("trietype0", 'd');

  /** The key is the text in lower case, a zero byte, and the text. */
  record Entry(String key, String text, float score, @Nullable String payload) {
    Entry(String text, float score, @Nullable String payload) {
      this(keyOf(text), text, score, payload);
    }

    long weight() {
      return 200L + key.length() + text.length() + (payload == null ? 0 : payload.length());
    }
  }

  private static final int PATH_BYTES = 1024;

  private record Node(Entry entry, int priority, @Nullable Node left, @Nullable Node right) {
    Node with(@Nullable Node newLeft, @Nullable Node newRight) {
      return new Node(entry, priority, newLeft, newRight);
    }
  }

  private @Nullable Node root;
  private int size;
  private long weight;
  private long displaced;

  private static String keyOf(String text) {
    return Texts.lower(text) + "\0" + text;
  }

  int size() {
    return size;
  }

  @Nullable Entry get(String text) {
    Iterator<Entry> rest = from(keyOf(text));
    Entry entry = rest.hasNext() ? rest.next() : null;
    return entry != null && entry.text().equals(text) ? entry : null;
  }

  void put(Entry entry) {
    remove(entry.text());
    Node node = new Node(entry, ThreadLocalRandom.current().nextInt(), null, null);
    root = join(join(below(root, entry.key()), node), above(root, entry.key()));
    size++;
    weight += entry.weight();
    displaced += PATH_BYTES;
  }

  boolean remove(String text) {
    Entry entry = get(text);
    if (entry != null) {
      root = join(below(root, entry.key()), above(root, entry.key()));
      size--;
      weight -= entry.weight();
      displaced += PATH_BYTES + entry.weight();
    }
    return entry != null;
  }

  private static @Nullable Node below(@Nullable Node node, String key) {
    if (node == null) {
      return null;
    }
    return node.entry().key().compareTo(key) < 0
        ? node.with(node.left(), below(node.right(), key))
        : below(node.left(), key);
  }

  private static @Nullable Node above(@Nullable Node node, String key) {
    if (node == null) {
      return null;
    }
    return node.entry().key().compareTo(key) > 0
        ? node.with(above(node.left(), key), node.right())
        : above(node.right(), key);
  }

  private static @Nullable Node join(@Nullable Node low, @Nullable Node high) {
    if (low == null || high == null) {
      return low == null ? high : low;
    }
    return low.priority() > high.priority()
        ? low.with(low.left(), join(low.right(), high))
        : high.with(join(low, high.left()), high.right());
  }

  /** In order, from the first whose key is not less. */
  Iterator<Entry> from(String key) {
    Deque<Node> path = new ArrayDeque<>();
    descend(root, key, path);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return !path.isEmpty();
      }

      @Override
      public Entry next() {
        Node node = path.pop();
        descend(node.right(), key, path);
        return node.entry();
      }
    };
  }

  private static void descend(@Nullable Node from, String key, Deque<Node> path) {
    for (Node node = from; node != null; ) {
      if (node.entry().key().compareTo(key) >= 0) {
        path.push(node);
        node = node.left();
      } else {
        node = node.right();
      }
    }
  }

  Iterable<Entry> all() {
    return () -> from("");
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public String encoding() {
    return "raw";
  }

  @Override
  public boolean isVoid() {
    return size == 0;
  }

  @Override
  public long memoryUsage() {
    return 40 + weight;
  }

  @Override
  public long displaced() {
    return displaced;
  }

  @Override
  public Suggestions copy() {
    Suggestions copy = new Suggestions();
    copy.root = root;
    copy.size = size;
    copy.weight = weight;
    return copy;
  }
}
