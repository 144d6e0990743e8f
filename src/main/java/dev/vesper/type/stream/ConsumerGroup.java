package dev.vesper.type.stream;

import static dev.vesper.type.stream.StreamValue.UNKNOWN;

import dev.vesper.bytes.Bytes;
import java.util.Collection;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** How far a group has read a stream, and which of its consumers holds which entry. */
public final class ConsumerGroup {
  private static final int GROUP_BYTES = 264;
  private static final int CONSUMER_BYTES = 160;
  private static final int PENDING_BYTES = 152;

  private final StreamValue stream;
  private final Bytes name;
  private final NavigableMap<Bytes, StreamConsumer> consumers = new TreeMap<>();
  private final NavigableMap<StreamId, PendingEntry> pending = new TreeMap<>();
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
    if (entriesRead != UNKNOWN && !stream.hasGapFrom(id)) {
      entriesRead = Counts.next(entriesRead);
    } else if (stream.entriesAdded() != 0) {
      entriesRead = stream.entriesAddedUpTo(id);
    }
    lastDeliveredId = id;
  }

  /** How many entries the group has yet to read, or null if that cannot be told. */
  public @Nullable Long lag() {
    boolean counted =
        entriesRead != UNKNOWN && stream.entriesAdded() != 0 && !stream.hasGapFrom(lastDeliveredId);
    long read = counted ? entriesRead : stream.entriesAddedUpTo(lastDeliveredId);
    return read == UNKNOWN ? null : stream.entriesAdded() - read;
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
    consumer.pending.keySet().forEach(pending::remove);
    grow(-((long) PENDING_BYTES * count + CONSUMER_BYTES + name.length()));
    return count;
  }

  /** The pending entries of all consumers: a live view, for reading only. */
  public NavigableMap<StreamId, PendingEntry> pending() {
    return Collections.unmodifiableNavigableMap(pending);
  }

  /** Makes an entry pending for a consumer of this group, taking it from any other that had it. */
  public PendingEntry assign(
      StreamId id, StreamConsumer consumer, long deliveryTime, long deliveryCount) {
    PendingEntry entry = new PendingEntry(id, consumer, deliveryTime, deliveryCount);
    PendingEntry old = pending.put(id, entry);
    if (old == null) {
      grow(PENDING_BYTES);
    } else if (!old.consumer().equals(consumer)) {
      old.consumer().pending.remove(id);
    }
    consumer.pending.put(id, entry);
    return entry;
  }

  /** Returns whether the entry was pending. */
  public boolean acknowledge(StreamId id) {
    PendingEntry entry = pending.remove(id);
    if (entry != null) {
      entry.consumer().pending.remove(id);
      grow(-PENDING_BYTES);
    }
    return entry != null;
  }

  void copyConsumers(ConsumerGroup original) {
    for (StreamConsumer consumer : original.consumers.values()) {
      StreamConsumer copy = consumerOrCreate(consumer.name(), consumer.seenTime());
      copy.setActiveTime(consumer.activeTime());
      for (PendingEntry entry : consumer.pending.values()) {
        assign(entry.id(), copy, entry.deliveryTime(), entry.deliveryCount());
      }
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
