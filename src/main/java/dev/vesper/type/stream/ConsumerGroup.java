package dev.vesper.type.stream;

import static dev.vesper.type.stream.StreamValue.UNKNOWN;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Counts;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** How far a group has read a stream, and which of its consumers holds which entry. */
public final class ConsumerGroup {
  private static final int GROUP_BYTES = 376;
  private static final int CONSUMER_BYTES = 160;
  private static final int PENDING_BYTES = 160;

  /** What {@link #byIdleTime()} takes for each pending entry, from its first use on. */
  public static final int INDEX_BYTES = 40;

  private static final Comparator<PendingEntry> MOST_IDLE_FIRST =
      Comparator.comparing((PendingEntry entry) -> !entry.isReleased())
          .thenComparingLong(PendingEntry::deliveryTime)
          .thenComparingLong(PendingEntry::order);

  private final StreamValue stream;
  private final Bytes name;
  private final NavigableMap<Bytes, StreamConsumer> consumers = new TreeMap<>();
  private final NavigableMap<StreamId, PendingEntry> pending = new TreeMap<>();
  private final StreamConsumer nobody = new StreamConsumer();
  private @Nullable NavigableSet<PendingEntry> byIdleTime;
  private long assignments;
  private StreamId lastDeliveredId;
  private long entriesRead;
  private long memoryUsage;

  ConsumerGroup(StreamValue stream, Bytes name, StreamId lastDeliveredId, long entriesRead) {
    this.stream = stream;
    this.name = name;
    this.lastDeliveredId = lastDeliveredId;
    this.entriesRead = entriesRead;
    memoryUsage = (long) GROUP_BYTES + name.length();
  }

  /** As {@link Counts#fromUnsigned}, but entries read may be {@link StreamValue#UNKNOWN}. */
  public static long readFromUnsigned(long count) {
    return count == UNKNOWN ? count : Counts.fromUnsigned(count);
  }

  public Bytes name() {
    return name;
  }

  public StreamId lastDeliveredId() {
    return lastDeliveredId;
  }

  /** How many of the stream's entries the group is past, or {@link StreamValue#UNKNOWN}. */
  public long entriesRead() {
    return entriesRead;
  }

  public void setPosition(StreamId lastDeliveredId, long entriesRead) {
    this.lastDeliveredId = lastDeliveredId;
    this.entriesRead = entriesRead;
  }

  /** Notes that the group has read the next entry, which has this id. */
  public void advanceTo(StreamId id) {
    if (entriesRead != UNKNOWN
        && !lastDeliveredId.isBefore(stream.firstId())
        && !stream.hasGapFrom(lastDeliveredId)) {
      entriesRead = Counts.next(entriesRead);
    } else if (stream.entriesAdded() != 0) {
      entriesRead = stream.entriesAddedUpTo(id);
    }
    lastDeliveredId = id;
  }

  /** How many entries the group has yet to read, or null if that cannot be told. */
  public @Nullable Long lag() {
    if (stream.size() == 0
        || (lastDeliveredId.isBefore(stream.firstId())
            && stream.maxDeletedId().isBefore(stream.firstId()))) {
      return stream.size();
    }
    boolean counted = entriesRead != UNKNOWN && !stream.hasGapFrom(lastDeliveredId);
    long read = counted ? entriesRead : stream.entriesAddedUpTo(lastDeliveredId);
    return read == UNKNOWN ? null : Math.max(0, stream.entriesAdded() - read);
  }

  /** The consumers, in order of name. */
  public Collection<StreamConsumer> consumers() {
    return Collections.unmodifiableCollection(consumers.values());
  }

  public @Nullable StreamConsumer consumer(Bytes name) {
    return consumers.get(name);
  }

  /** The consumer of this name, which is first seen at the time if it is new. */
  public StreamConsumer consumerOrCreate(Bytes name, long now) {
    StreamConsumer consumer = consumers.get(name);
    if (consumer == null) {
      consumer = new StreamConsumer(name.copy(), now);
      consumers.put(consumer.name(), consumer);
      grow((long) CONSUMER_BYTES + name.length());
    }
    return consumer;
  }

  /**
   * Removes a consumer with its pending entries. Returns how many it had, or -1 if it is unknown.
   */
  public int deleteConsumer(Bytes name) {
    StreamConsumer consumer = consumers.remove(name);
    if (consumer == null) {
      return -1;
    }
    int count = consumer.pending.size();
    while (!consumer.pending.isEmpty()) {
      acknowledge(consumer.pending.firstKey());
    }
    grow(-((long) CONSUMER_BYTES + name.length()));
    return count;
  }

  /** The pending entries of all consumers: a live view, for reading only. */
  public NavigableMap<StreamId, PendingEntry> pending() {
    return Collections.unmodifiableNavigableMap(pending);
  }

  /** Makes an entry pending for a consumer of this group, taking it from any other that had it. */
  public PendingEntry assign(
      StreamId id, StreamConsumer consumer, long deliveryTime, long deliveryCount) {
    return put(new PendingEntry(id, consumer, deliveryTime, deliveryCount, assignments++));
  }

  /** Makes an entry pending for nobody, and the first to be claimed after others like it. */
  public void release(StreamId id, long deliveryCount) {
    assign(id, nobody, 0, deliveryCount);
  }

  public int releasedCount() {
    return nobody.pending.size();
  }

  /** In the order in which they were given back. */
  public List<PendingEntry> released() {
    return nobody.pending.values().stream().sorted(MOST_IDLE_FIRST).toList();
  }

  public boolean isIndexedByIdleTime() {
    return byIdleTime != null;
  }

  /** The pending entries, the most idle first: a live view, for reading only. */
  public Iterable<PendingEntry> byIdleTime() {
    if (byIdleTime == null) {
      NavigableSet<PendingEntry> index = new TreeSet<>(MOST_IDLE_FIRST);
      index.addAll(pending.values());
      byIdleTime = index;
      grow((long) INDEX_BYTES * pending.size());
    }
    return byIdleTime;
  }

  private PendingEntry put(PendingEntry entry) {
    PendingEntry old = pending.put(entry.id(), entry);
    if (old != null) {
      unlink(old);
    }
    entry.consumer().pending.put(entry.id(), entry);
    if (byIdleTime != null) {
      byIdleTime.add(entry);
    }
    count(entry, 1);
    return entry;
  }

  /** Returns whether the entry was pending. */
  public boolean acknowledge(StreamId id) {
    PendingEntry entry = pending.remove(id);
    if (entry != null) {
      unlink(entry);
    }
    return entry != null;
  }

  private void unlink(PendingEntry entry) {
    entry.consumer().pending.remove(entry.id());
    if (byIdleTime != null) {
      byIdleTime.remove(entry);
    }
    count(entry, -1);
  }

  private void count(PendingEntry entry, long sign) {
    grow(sign * (PENDING_BYTES + (byIdleTime == null ? 0 : INDEX_BYTES)));
    if (entry.isReleased()) {
      stream.countReleased(sign);
    }
  }

  /** Whether the group has yet to read or to acknowledge this id. */
  boolean needs(StreamId id) {
    return lastDeliveredId.isBefore(id) || pending.containsKey(id);
  }

  void copyConsumers(ConsumerGroup original) {
    assignments = original.assignments;
    copyPending(original.nobody, nobody);
    for (StreamConsumer consumer : original.consumers.values()) {
      StreamConsumer copy = consumerOrCreate(consumer.name(), consumer.seenTime());
      copy.setActiveTime(consumer.activeTime());
      copyPending(consumer, copy);
    }
  }

  private void copyPending(StreamConsumer from, StreamConsumer to) {
    for (PendingEntry each : from.pending.values()) {
      put(new PendingEntry(each.id(), to, each.deliveryTime(), each.deliveryCount(), each.order()));
    }
  }

  long memoryUsage() {
    return memoryUsage;
  }

  private void grow(long bytes) {
    memoryUsage += bytes;
    stream.groupGrew(bytes);
  }
}
