package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value. It never changes: an edit gives a new value, which shares all but a few kilobytes
 * with the old. So a failed command has changed nothing, and a snapshot just keeps the old root.
 *
 * <p>A node of a small document is a view of the keyspace's page, and is good until its key is next
 * stored. Each accessor is only for the kinds that it names.
 */
public abstract sealed class JsonNode permits Packed, Branch {
  /** How many arrays and objects may lie within each other. */
  public static final int MOST_DEPTH = 128;

  /** Takes the children of an array or an object, in order. */
  @FunctionalInterface
  public interface Visitor {
    /** The key is empty in an array. False ends the walk. */
    boolean visit(int index, Bytes key, JsonNode child);
  }

  JsonNode() {}

  public static JsonNode of(boolean value) {
    return new Packed(new byte[] {(byte) (value ? Layout.TRUE : Layout.FALSE)}, 0);
  }

  public static JsonNode of(long value) {
    byte[] bytes = new byte[Layout.LONGEST_NUMBER];
    Layout.putInteger(bytes, 0, value);
    return new Packed(bytes, 0);
  }

  /** Of a finite number. */
  public static JsonNode of(double value) {
    byte[] bytes = new byte[Layout.LONGEST_NUMBER];
    Layout.putDouble(bytes, 0, value);
    return new Packed(bytes, 0);
  }

  /** A string of two parts, which together are UTF-8. */
  public static JsonNode string(Bytes head, Bytes tail) {
    int length = head.length() + tail.length();
    byte[] bytes = Heap.allocate(Layout.stringLength(length));
    tail.copyTo(bytes, head.copyTo(bytes, Layout.putStringHeader(bytes, 0, length)));
    return new Packed(bytes, 0);
  }

  public static JsonNode ofNull() {
    return new Packed(new byte[] {Layout.NULL}, 0);
  }

  /** An array or an object with nothing in it. */
  public static JsonNode empty(JsonKind kind) {
    byte[] bytes = new byte[Layout.CONTAINER_HEADER];
    Layout.putContainer(bytes, 0, kind == JsonKind.OBJECT, 0);
    return new Packed(bytes, 0);
  }

  /** The value whose {@link #packed()} bytes begin there. */
  public static JsonNode view(byte[] array, int offset) {
    return new Packed(array, offset);
  }

  public abstract JsonKind kind();

  /** The length of the packed form, which depends on the contents alone. */
  public abstract long length();

  /** The heap that it takes. */
  public abstract long weight();

  /** Whether it is one short run of bytes. */
  public abstract boolean isSmall();

  /** Those bytes. */
  public final Bytes packed() {
    Packed self = (Packed) this;
    return new Bytes(self.bytes, self.at, (int) length());
  }

  public final boolean isTrue() {
    return ((Packed) this).tag() == Layout.TRUE;
  }

  /** Whether this is an integer that a {@code long} holds. */
  public final boolean isLong() {
    return kind() == JsonKind.INTEGER && ((Packed) this).tag() != Layout.UNSIGNED;
  }

  public final long longValue() {
    Packed self = (Packed) this;
    return Layout.digits(self.bytes, self.at);
  }

  /** Of any integer or number. */
  public final double doubleValue() {
    Packed self = (Packed) this;
    return Layout.number(self.bytes, self.at);
  }

  /** A string's UTF-8, where it lies. */
  public final Bytes text() {
    Packed self = (Packed) this;
    return Layout.text(self.bytes, self.at);
  }

  /** Fills the target from an array of just so many numbers. False for any other value. */
  public final boolean copyTo(float[] target) {
    return copyNumbers(target.length, (index, number) -> target[index] = (float) number);
  }

  /** As {@link #copyTo(float[])}. */
  public final boolean copyTo(double[] target) {
    return copyNumbers(target.length, (index, number) -> target[index] = number);
  }

  private interface NumberSink {
    void put(int index, double number);
  }

  private boolean copyNumbers(int count, NumberSink sink) {
    return kind() == JsonKind.ARRAY
        && size() == count
        && forEach(
            (index, key, child) -> {
              boolean numeric = child.kind().isNumeric();
              if (numeric) {
                sink.put(index, child.doubleValue());
              }
              return numeric;
            });
  }

  /** How many children a container has. */
  public abstract int size();

  /** The child at a position, which must exist. */
  public abstract JsonNode child(int index);

  /** The key at a position of an object. */
  public abstract Bytes key(int index);

  /** The position of a key in an object, or -1. */
  public abstract int indexOf(Bytes key);

  /** Null if this has no such member, or is no object. */
  public abstract @Nullable JsonNode member(Bytes key);

  /** False if the visitor ended the walk. A scalar has no children. */
  public abstract boolean forEach(Visitor visitor);

  /** With another child at a position. */
  public abstract JsonNode with(int index, JsonNode child);

  /** An array with one more item, before a position or at the end. */
  public abstract JsonNode insert(int index, JsonNode item);

  /** An object with the member replaced, or else added at the end. */
  public final JsonNode put(Bytes key, JsonNode value) {
    int index = indexOf(key);
    return index < 0 ? add(key, value) : with(index, value);
  }

  abstract JsonNode add(Bytes key, JsonNode value);

  /** Without a child. As in Redis, an object's last member takes its place. */
  public abstract JsonNode without(int index);

  /** An array's items from one position up to, but not including, another. */
  public abstract JsonNode slice(int from, int to);

  /** How many containers lie within each other here. It walks the value. */
  public final int depth() {
    if (!kind().isContainer()) {
      return 0;
    }
    int[] deepest = {0};
    forEach(
        (index, key, child) -> {
          deepest[0] = Math.max(deepest[0], child.depth());
          return true;
        });
    return deepest[0] + 1;
  }

  /** Whether the contents are the same, in any order of keys. 1 is not 1.0. */
  public final boolean sameAs(JsonNode other) {
    JsonKind kind = kind();
    if (kind != other.kind()) {
      return false;
    } else if (!kind.isContainer()) {
      return kind == JsonKind.NUMBER
          ? doubleValue() == other.doubleValue()
          : packed().equals(other.packed());
    }
    if (size() != other.size()) {
      return false;
    } else if (kind == JsonKind.ARRAY && other.isSmall()) {
      // To find an item in a packed array takes a walk from its start.
      List<JsonNode> items = new ArrayList<>();
      other.forEach((index, key, item) -> items.add(item));
      return forEach((index, key, child) -> child.sameAs(items.get(index)));
    }
    return forEach(
        (index, key, child) -> {
          JsonNode theirs = kind == JsonKind.ARRAY ? other.child(index) : other.member(key);
          return theirs != null && child.sameAs(theirs);
        });
  }

  /** About the most steps that {@link #sameAs} takes. Only a container is compared item by item. */
  public final long stepsToCompare(JsonNode other) {
    long bytes = Math.min(length(), other.length());
    return kind() == other.kind() && kind().isContainer() ? bytes : bytes / 16;
  }

  @Override
  public final String toString() {
    return JsonPrinter.text(this, Meter.NONE).toUtf8();
  }
}
