package dev.vesper.type.list;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Packing;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.table.NodeRing;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A list: one listpack while it is small, and then a ring of them, none of which is empty.
 *
 * <p>Indexes count from zero at the head. Elements that are read last until the next change.
 */
public final class ListValue implements Value, Iterable<Bytes> {
  /** An end of a list. */
  public enum End {
    HEAD,
    TAIL
  }

  public static final Packing PACKING =
      (array, offset, length, capacity) -> new ListValue(new ListPack(array, offset, capacity));
  public static final ValueType TYPE = new ValueType("list", 'l', PACKING);

  private static final int OVERHEAD = 32;

  /** The most that a node takes when the setting limits only its count. */
  private static final int SAFE_NODE_BYTES = 8192;

  /** The only node, while there is no ring. */
  private ListPack only;

  private @Nullable NodeRing<ListPack> ring;
  private long size;

  public ListValue() {
    this(new ListPack());
  }

  private ListValue(ListPack pack) {
    only = pack;
    size = pack.size();
  }

  public long size() {
    return size;
  }

  public void push(End end, Bytes element, EncodingLimits limits) {
    int index = nodeAt(end);
    if (hasRoom(node(index), element, limits)) {
      ListPack node = writable(index);
      node.insert(end == End.HEAD ? ListPack.FIRST : node.end(), element);
    } else {
      NodeRing<ListPack> nodes = expand();
      if (size > 0 && nodes.get(index).hasSlack()) {
        nodes.writable(index).trim();
      }
      nodes.add(end == End.HEAD ? 0 : nodes.size(), nodeOf(element));
    }
    size++;
  }

  /** Appends the elements of a listpack, which the list may keep as one of its nodes. */
  public void pushAll(ListPack pack, EncodingLimits limits) {
    int count = pack.size();
    if (!fits(pack.byteSize(), count, limits)) {
      for (int at = ListPack.FIRST; at < pack.end(); at = pack.next(at)) {
        push(End.TAIL, pack.get(at), limits);
      }
    } else if (size == 0) {
      only = pack;
      size = count;
    } else if (count > 0) {
      expand().add(nodeCount(), pack);
      size += count;
    }
  }

  /** Removes up to so many elements from one end. */
  public void drop(End end, long count, EncodingLimits limits) {
    long remaining = Math.min(count, size);
    size -= remaining;
    while (remaining > 0) {
      int index = nodeAt(end);
      int held = node(index).size();
      int taken = (int) Math.min(held, remaining);
      if (ring != null && taken == held) {
        ring.discard(index);
      } else {
        ListPack node = writable(index);
        node.remove(end == End.HEAD ? ListPack.FIRST : node.seek(held - taken), taken);
      }
      remaining -= taken;
    }
    contract(limits);
  }

  public Bytes get(long index) {
    return cursor(Objects.checkIndex(index, size), End.TAIL).next();
  }

  public void set(long index, Bytes element, EncodingLimits limits) {
    ListCursor at = cursor(Objects.checkIndex(index, size), End.TAIL);
    if (hasRoom(at.node, element, limits)) {
      writable(at.nodeIndex).replace(at.position, element);
    } else {
      ListPack replacement = nodeOf(element);
      expand().writable(at.nodeIndex).remove(at.position, 1);
      insertNode(at.nodeIndex, at.position, replacement, limits);
    }
    contract(limits);
  }

  /** Inserts on one side of the first element equal to the pivot. False if there is none. */
  public boolean insert(Bytes pivot, End side, Bytes element, EncodingLimits limits) {
    for (int index = 0; index < nodeCount(); index++) {
      ListPack node = node(index);
      int found = node.find(pivot, 1);
      if (found != ListPack.NOT_FOUND) {
        int position = side == End.HEAD ? found : node.next(found);
        if (hasRoom(node, element, limits)) {
          writable(index).insert(position, element);
        } else {
          insertNode(index, position, nodeOf(element), limits);
        }
        size++;
        return true;
      }
    }
    return false;
  }

  /** Removes up to {@code limit} equal elements, nearest to the end first, and returns how many. */
  public long remove(Bytes element, End from, long limit, EncodingLimits limits) {
    Bytes needle = element.copy();
    int count = nodeCount();
    long removed = 0;
    int visited = 0;
    for (; visited < count && removed < limit; visited++) {
      int index = from == End.HEAD ? visited : count - 1 - visited;
      if (node(index).find(needle, 1) != ListPack.NOT_FOUND) {
        removed += removeFrom(writable(index), ListPack.Needle.of(needle), from, limit - removed);
      }
    }
    size -= removed;
    if (ring != null && removed > 0) {
      int first = from == End.HEAD ? 0 : count - visited;
      mergeNodes(ring, first - 1, first + visited, limits);
      contract(limits);
    }
    return removed;
  }

  private static int removeFrom(ListPack node, ListPack.Needle needle, End from, long limit) {
    boolean forward = from == End.HEAD;
    int removed = 0;
    int at = forward ? ListPack.FIRST : node.end();
    while (removed < limit && at != (forward ? node.end() : ListPack.FIRST)) {
      if (!forward) {
        at = node.previous(at);
      }
      if (node.matches(at, needle)) {
        node.remove(at, 1);
        removed++;
      } else if (forward) {
        at = node.next(at);
      }
    }
    return removed;
  }

  @Override
  public Iterator<Bytes> iterator() {
    return cursor(0, End.TAIL);
  }

  /** The elements from the index to one end: none if the index is outside the list. */
  public ListCursor cursor(long index, End towards) {
    return new ListCursor(this, index, towards);
  }

  /** The listpacks that hold the elements, for reading only. */
  public List<ListPack> nodes() {
    return ring == null ? List.of(only) : ring.asList();
  }

  int nodeCount() {
    return ring == null ? 1 : ring.size();
  }

  private int nodeAt(End end) {
    return end == End.HEAD ? 0 : nodeCount() - 1;
  }

  ListPack node(int index) {
    return ring == null ? only : ring.get(index);
  }

  private ListPack writable(int index) {
    return ring == null ? only : ring.writable(index);
  }

  private static ListPack nodeOf(Bytes element) {
    ListPack node = new ListPack(element.length() + ListPack.ENTRY_OVERHEAD);
    node.append(element);
    return node;
  }

  /** Splits a node at the position, and puts another between the halves. */
  private void insertNode(int index, int position, ListPack middle, EncodingLimits limits) {
    NodeRing<ListPack> nodes = expand();
    ListPack tail = nodes.writable(index).splitOff(position);
    nodes.add(index + 1, middle);
    nodes.add(index + 2, tail);
    mergeNodes(nodes, index - 1, index + 3, limits);
  }

  /** Between two indexes inclusive, drops empty nodes and joins neighbours that fit in one. */
  private static void mergeNodes(
      NodeRing<ListPack> nodes, int from, int to, EncodingLimits limits) {
    int first = Math.max(from, 0);
    int end = Math.min(to + 1, nodes.size());
    int kept = first;
    for (int i = first; i < end; i++) {
      ListPack node = nodes.get(i);
      if (node.isEmpty()) {
        continue;
      }
      if (kept > first && fitTogether(nodes.get(kept - 1), node, limits)) {
        nodes.writable(kept - 1).appendAll(node);
      } else {
        nodes.swap(kept++, i);
      }
    }
    nodes.remove(kept, end);
  }

  private static boolean fitTogether(ListPack a, ListPack b, EncodingLimits limits) {
    return fits((long) a.byteSize() + b.byteSize(), a.size() + b.size(), limits);
  }

  private static boolean hasRoom(ListPack node, Bytes element, EncodingLimits limits) {
    return fits((long) node.byteSize() + element.length(), node.size() + 1, limits);
  }

  /** The setting is a count, or from -1 to -5 for a size from 4 to 64 KiB. */
  private static boolean fits(long bytes, int count, EncodingLimits limits) {
    long setting = limits.listMaxListpackSize();
    return setting < 0
        ? bytes <= 2048L << -Math.max(setting, -5)
        : bytes <= SAFE_NODE_BYTES && count <= Math.max(setting, 1);
  }

  private NodeRing<ListPack> expand() {
    if (ring == null) {
      ring = new NodeRing<>();
      if (!only.isEmpty()) {
        ring.add(0, only.copy());
      }
      only = new ListPack();
    }
    return ring;
  }

  /** Packs the list again at half the limit, so that one at the limit does not keep converting. */
  private void contract(EncodingLimits limits) {
    if (ring == null || ring.size() > 1) {
      return;
    }
    if (ring.size() == 0) {
      ring = null;
    } else if (fits(2L * ring.get(0).byteSize(), 2 * ring.get(0).size(), limits)) {
      only = ring.writable(0);
      ring = null;
    }
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public String encoding() {
    return ring == null ? "listpack" : "quicklist";
  }

  @Override
  public boolean isVoid() {
    return size == 0;
  }

  @Override
  public long memoryUsage() {
    return OVERHEAD + only.memoryUsage() + (ring == null ? 0 : ring.memoryUsage());
  }

  @Override
  public long displaced() {
    return ring == null ? 0 : ring.displaced();
  }

  @Override
  public ListValue copy() {
    ListValue copy = new ListValue(only.copy());
    copy.ring = ring == null ? null : ring.copy();
    copy.size = size;
    return copy;
  }

  @Override
  public @Nullable Packing packing() {
    return ring == null ? PACKING : null;
  }

  @Override
  public Bytes packed() {
    return only.bytes();
  }
}
