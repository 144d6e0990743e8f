package dev.vesper.type.stream;

import static dev.vesper.type.MalformedValueException.check;
import static java.util.Objects.requireNonNullElse;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Counts;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Novelty;
import dev.vesper.type.Packing;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.table.NodeRing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A stream: a ring of nodes that each hold a live entry, and the groups that read them. */
public final class StreamValue implements Value {
  public static final ValueType TYPE = new ValueType("stream", 't');

  /** A count of entries read, or a lag, that deletions have made impossible to tell. */
  public static final long UNKNOWN = -1;

  private static final int OVERHEAD = 256;
  private static final int LARGEST_PLANNED_NODE = 8192;

  private final NodeRing<StreamNode> nodes;
  private final NavigableMap<Bytes, ConsumerGroup> groups = new TreeMap<>();
  private @Nullable Producers producers;
  private long released;
  private long groupBytes;
  private long size;
  private long entriesAdded;
  private StreamId firstId = StreamId.MIN;
  private StreamId lastId = StreamId.MIN;
  private StreamId maxDeletedId = StreamId.MIN;

  public StreamValue() {
    nodes = new NodeRing<>();
  }

  private StreamValue(StreamValue original) {
    nodes = original.nodes.copy();
    size = original.size;
    entriesAdded = original.entriesAdded;
    firstId = original.firstId;
    lastId = original.lastId;
    maxDeletedId = original.maxDeletedId;
    producers = original.producers == null ? null : original.producers.copy();
  }

  public long size() {
    return size;
  }

  /** How many entries the stream has ever had. */
  public long entriesAdded() {
    return entriesAdded;
  }

  /** The id of the first entry, or 0-0 when there is none. */
  public StreamId firstId() {
    return firstId;
  }

  /** The id that the next entry must come after. */
  public StreamId lastId() {
    return lastId;
  }

  /** The id of the last entry that is still there, or 0-0 when there is none. */
  public StreamId lastEntryId() {
    return edgeId(true);
  }

  public StreamId maxDeletedId() {
    return maxDeletedId;
  }

  /** Sets what XSETID sets. The last id must not be before {@link #lastEntryId()}. */
  public void setHistory(StreamId lastId, long entriesAdded, StreamId maxDeletedId) {
    this.lastId = lastId;
    this.entriesAdded = Math.max(entriesAdded, size);
    this.maxDeletedId = maxDeletedId;
  }

  /** The id for an entry added at the time, or null when the ids are used up. */
  public @Nullable StreamId nextId(long nowMillis) {
    return Long.compareUnsigned(nowMillis, lastId.millis()) > 0
        ? new StreamId(nowMillis, 0)
        : lastId.next();
  }

  /** Adds an entry of names and values in turn. Its id must be after {@link #lastId()}. */
  public void append(StreamId id, List<Bytes> fields, EncodingLimits limits) {
    if (!id.isAfter(lastId)) {
      throw new IllegalArgumentException(id + " is not after " + lastId);
    }
    int tail = nodes.size() - 1;
    if (tail >= 0 && nodes.get(tail).hasRoomFor(fields, limits)) {
      nodes.writable(tail).append(id, fields);
    } else {
      if (tail >= 0 && nodes.get(tail).hasSlack()) {
        nodes.writable(tail).seal();
      }
      // The next node will be much like the last, so it need not grow a step at a time.
      int last = tail < 0 ? 0 : nodes.get(tail).bytes().length();
      int room = last > LARGEST_PLANNED_NODE ? 0 : last + last / 32;
      nodes.add(tail + 1, StreamNode.of(id, fields, room));
    }
    if (size++ == 0) {
      firstId = id;
    }
    entriesAdded = Counts.next(entriesAdded);
    lastId = id;
  }

  /** Adds the entries of an untrusted node, and keeps its listpack. */
  public void appendNode(StreamId baseId, ListPack pack) throws MalformedValueException {
    StreamNode node = StreamNode.checked(baseId, pack);
    if (node.liveCount() == 0) {
      return;
    }
    check(size == 0 || baseId.isAfter(lastId), "a stream's nodes are out of order");
    nodes.add(nodes.size(), node);
    if (size == 0) {
      firstId = edgeId(false);
    }
    size += node.liveCount();
    entriesAdded += node.liveCount();
    lastId = edgeId(true);
  }

  /** The nodes, for reading only. */
  public List<StreamNode> nodes() {
    return nodes.asList();
  }

  /** The entries between two ids, both included, from the last down if {@code reverse}. */
  public Iterable<StreamEntry> range(StreamId first, StreamId last, boolean reverse) {
    return () -> new StreamCursor(nodes, first, last, reverse);
  }

  public @Nullable StreamEntry get(StreamId id) {
    StreamCursor cursor = new StreamCursor(nodes, id, id, false);
    return cursor.hasNext() ? cursor.next() : null;
  }

  /** Returns whether the entry was there. */
  public boolean delete(StreamId id) {
    boolean removed = remove(id);
    if (removed && id.isAfter(maxDeletedId)) {
      maxDeletedId = id;
    }
    return removed;
  }

  private boolean remove(StreamId id) {
    StreamCursor cursor = new StreamCursor(nodes, id, StreamId.MAX, false);
    if (!id.equals(cursor.peek())) {
      return false;
    }
    int node = cursor.nodeIndex();
    int position = cursor.position();
    if (id.equals(firstId)) {
      cursor.next();
      firstId = requireNonNullElse(cursor.peek(), StreamId.MIN);
    }
    deleteInNode(node, position, id, 1);
    return true;
  }

  /**
   * Removes the oldest entries down to a length, and returns how many.
   *
   * @param approximate whether to remove only whole nodes
   * @param limit stops before a node that would take the count past this; 0 for no limit
   */
  public long trimToLength(long maxLength, boolean approximate, long limit) {
    return trim(maxLength, StreamId.MAX, approximate, limit);
  }

  /** Like {@link #trimToLength}, for the entries before an id. */
  public long trimBefore(StreamId minId, boolean approximate, long limit) {
    StreamId last = minId.previous();
    return last == null ? 0 : trim(0, last, approximate, limit);
  }

  /**
   * Trims like those two, but leaves the entries that a group still needs, and returns how many it
   * removed. Like Redis, it ends with the first node that it could not have removed whole.
   */
  public long trimAcknowledged(
      long maxLength, StreamId last, long limit, Consumer<StreamId> listener) {
    long before = size;
    StreamId readByAll =
        groups.values().stream()
            .map(ConsumerGroup::lastDeliveredId)
            .min(StreamId::compareTo)
            .orElse(StreamId.MAX);
    StreamId end = readByAll.isBefore(last) ? readByAll : last;
    for (int index = 0; index < nodes.size() && size > maxLength; ) {
      StreamNode node = nodes.get(index);
      if (limit > 0 && before - size + node.liveCount() > limit) {
        break;
      }
      boolean whole = size - node.liveCount() >= maxLength && !node.lastId().isAfter(end);
      int nodeCount = nodes.size();
      List<StreamId> ids = new ArrayList<>();
      range(node.baseId(), node.lastId().isAfter(end) ? end : node.lastId(), false)
          .forEach(entry -> ids.add(entry.id()));
      for (StreamId id : ids) {
        if (size > maxLength && !isNeeded(id) && remove(id)) {
          listener.accept(id);
        }
      }
      index = !whole ? nodeCount : nodes.size() == nodeCount ? index + 1 : index;
    }
    return before - size;
  }

  /** Whether some group has yet to read or to acknowledge this id. */
  public boolean isNeeded(StreamId id) {
    for (ConsumerGroup group : groups.values()) {
      if (group.needs(id)) {
        return true;
      }
    }
    return false;
  }

  private long trim(long maxLength, StreamId last, boolean approximate, long limit) {
    long before = size;
    while (size > maxLength) {
      StreamNode node = nodes.get(0);
      long live = node.liveCount();
      if (limit > 0 && before - size + live > limit) {
        break;
      }
      if (size - live < maxLength || node.lastId().isAfter(last)) {
        if (!approximate) {
          deleteInNode(0, node.start(), last, size - maxLength);
        }
        break;
      }
      nodes.discard(0);
      size -= live;
    }
    if (size < before) {
      firstId = edgeId(false);
    }
    return before - size;
  }

  private void deleteInNode(int index, int from, StreamId last, long limit) {
    StreamNode node = nodes.writable(index);
    size -= node.delete(from, last, limit);
    if (node.liveCount() == 0) {
      nodes.remove(index);
    }
  }

  private StreamId edgeId(boolean last) {
    return requireNonNullElse(
        new StreamCursor(nodes, StreamId.MIN, StreamId.MAX, last).peek(), StreamId.MIN);
  }

  /** How many entries were ever added up to and including the id, or {@link #UNKNOWN}. */
  public long entriesAddedUpTo(StreamId id) {
    if (entriesAdded == 0 || id.equals(lastId) || (size == 0 && id.isBefore(lastId))) {
      return entriesAdded;
    }
    boolean gapAfter =
        !maxDeletedId.isBefore(firstId) || (!id.equals(StreamId.MIN) && id.isBefore(maxDeletedId));
    if (id.isAfter(lastId) || id.isAfter(firstId) || gapAfter) {
      return UNKNOWN;
    }
    return entriesAdded - size + (id.equals(firstId) ? 1 : 0);
  }

  /** Whether an entry at or after the id was deleted. */
  boolean hasGapFrom(StreamId id) {
    return size > 0 && !maxDeletedId.equals(StreamId.MIN) && !maxDeletedId.isBefore(id);
  }

  /** The groups, in order of name. */
  public Collection<ConsumerGroup> groups() {
    return Collections.unmodifiableCollection(groups.values());
  }

  public @Nullable ConsumerGroup group(Bytes name) {
    return groups.get(name);
  }

  /** The new group, or null if the name is taken. */
  public @Nullable ConsumerGroup createGroup(
      Bytes name, StreamId lastDeliveredId, long entriesRead) {
    return groups.containsKey(name) ? null : addGroup(name.copy(), lastDeliveredId, entriesRead);
  }

  private ConsumerGroup addGroup(Bytes name, StreamId lastDeliveredId, long entriesRead) {
    ConsumerGroup group = new ConsumerGroup(this, name, lastDeliveredId, entriesRead);
    groups.put(name, group);
    groupBytes += group.memoryUsage();
    return group;
  }

  /** Returns whether the group was there. */
  public boolean destroyGroup(Bytes name) {
    ConsumerGroup group = groups.remove(name);
    if (group != null) {
      groupBytes -= group.memoryUsage();
      released -= group.releasedCount();
    }
    return group != null;
  }

  /** Null until the stream is first told of a producer, or how to remember them. */
  public @Nullable Producers producers() {
    return producers;
  }

  public void setProducers(@Nullable Producers producers) {
    this.producers = producers;
  }

  void countReleased(long change) {
    released += change;
  }

  @Override
  public Novelty novelty() {
    return released > 0
        ? Novelty.REDIS_8_8
        : producers == null || producers.isDefault() ? Novelty.NONE : Novelty.REDIS_8_6;
  }

  void groupGrew(long bytes) {
    groupBytes += bytes;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public String encoding() {
    return "stream";
  }

  /** A stream outlives its entries. */
  @Override
  public boolean isVoid() {
    return false;
  }

  @Override
  public long memoryUsage() {
    return OVERHEAD + nodes.memoryUsage() + unshared();
  }

  @Override
  public long unshared() {
    return groupBytes + (producers == null ? 0 : producers.memoryUsage());
  }

  @Override
  public long displaced() {
    return nodes.displaced();
  }

  /** The entries are shared by the node; the groups are copied in full. */
  @Override
  public StreamValue copy() {
    StreamValue copy = new StreamValue(this);
    for (ConsumerGroup group : groups.values()) {
      copy.addGroup(group.name(), group.lastDeliveredId(), group.entriesRead())
          .copyConsumers(group);
    }
    return copy;
  }

  @Override
  public @Nullable Packing packing() {
    return null;
  }

  @Override
  public Bytes packed() {
    throw new IllegalStateException("a stream is never packed");
  }
}
