package dev.vesper.type.table;

import static java.util.Objects.requireNonNull;

import dev.vesper.type.Value;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of a list or a stream: a deque with access by index, whose copies share their nodes.
 *
 * <p>A node is stamped with the ring that may write to it. Copying a ring gives both rings a new
 * stamp, so each of them copies a node the first time it asks to write to it.
 */
public final class NodeRing<N extends NodeRing.Node<N>> {
  /** What the ring needs of its nodes. */
  public interface Node<N> {
    N copy();

    long memoryUsage();

    /** Nothing will read the node again, so its memory may be used for another. */
    void recycle();
  }

  private record Slot<N>(N node, Object stamp) {}

  private static final int MIN_CAPACITY = 4;
  private static final int SLOT_BYTES = 24;

  private @Nullable Object[] slots = new Object[MIN_CAPACITY];
  private int head;
  private int size;
  private Object stamp = new Object();

  /** The node last handed out for writing, which {@link #settledBytes} leaves out. */
  private @Nullable N open;

  private long settledBytes;
  private long displaced;

  public int size() {
    return size;
  }

  /** The node, for reading only. */
  public N get(int index) {
    return slot(index).node;
  }

  /** The node, which may be changed until the next call that is not a read. */
  public N writable(int index) {
    Slot<N> slot = slot(index);
    if (slot.node != open) {
      settle();
      settledBytes -= slot.node.memoryUsage();
      if (slot.stamp != stamp) {
        displaced += slot.node.memoryUsage();
        slot = new Slot<>(slot.node.copy(), stamp);
        slots[place(index)] = slot;
      }
      open = slot.node;
    }
    return slot.node;
  }

  /** Inserts before the index, in time proportional to the distance from the nearer end. */
  public void add(int index, N node) {
    if (size == slots.length) {
      resize(size * 2);
    }
    if (index < size - index) {
      head = place(-1);
      move(1, 0, index);
    } else {
      move(index, index + 1, size - index);
    }
    slots[place(index)] = new Slot<>(node, stamp);
    size++;
    settledBytes += node.memoryUsage();
  }

  public void remove(int index) {
    remove(index, index + 1);
  }

  /** Removes a node of which the caller keeps no view. Unless a copy has it, it is recycled. */
  public void discard(int index) {
    Slot<N> slot = slot(index);
    remove(index);
    if (slot.stamp == stamp) {
      slot.node.recycle();
    }
  }

  /** Removes the nodes from {@code from} up to, but not including, {@code to}. */
  public void remove(int from, int to) {
    int count = to - from;
    if (count == 0) {
      return;
    }
    settle();
    for (int i = from; i < to; i++) {
      settledBytes -= get(i).memoryUsage();
      displaced += slot(i).stamp == stamp ? 0 : get(i).memoryUsage();
    }
    if (from < size - to) {
      move(0, count, from);
      clear(0, count);
      head = place(count);
    } else {
      move(to, from, size - to);
      clear(size - count, size);
    }
    size -= count;
    if (size < slots.length / 4) {
      resize(Math.max(MIN_CAPACITY, Integer.highestOneBit(size) * 4));
    }
  }

  public void swap(int a, int b) {
    Slot<N> first = slot(a);
    slots[place(a)] = slot(b);
    slots[place(b)] = first;
  }

  /** The nodes, for reading only. */
  public List<N> asList() {
    return new AbstractList<>() {
      @Override
      public N get(int index) {
        return NodeRing.this.get(index);
      }

      @Override
      public int size() {
        return size;
      }
    };
  }

  public long memoryUsage() {
    long nodes = settledBytes + (open == null ? 0 : open.memoryUsage());
    return nodes + (long) SLOT_BYTES * size + (long) Integer.BYTES * slots.length;
  }

  /** See {@link Value#displaced()}. */
  public long displaced() {
    return displaced;
  }

  public NodeRing<N> copy() {
    settle();
    stamp = new Object();
    NodeRing<N> copy = new NodeRing<>();
    copy.slots = slots.clone();
    copy.head = head;
    copy.size = size;
    copy.settledBytes = settledBytes;
    return copy;
  }

  private void settle() {
    if (open != null) {
      settledBytes += open.memoryUsage();
      open = null;
    }
  }

  @SuppressWarnings("unchecked") // Java has no generic arrays; only slots of N are stored.
  private Slot<N> slot(int index) {
    return (Slot<N>) requireNonNull(slots[place(Objects.checkIndex(index, size))]);
  }

  private int place(int index) {
    return (head + index) & (slots.length - 1);
  }

  private void move(int from, int to, int count) {
    for (int i = 0; i < count; i++) {
      int step = to < from ? i : count - 1 - i;
      slots[place(to + step)] = slots[place(from + step)];
    }
  }

  private void clear(int from, int to) {
    for (int i = from; i < to; i++) {
      slots[place(i)] = null;
    }
  }

  private void resize(int capacity) {
    @Nullable Object[] resized = new Object[capacity];
    for (int i = 0; i < size; i++) {
      resized[i] = slots[place(i)];
    }
    slots = resized;
    head = 0;
  }
}
