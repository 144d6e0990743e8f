package dev.vesper.command.stream;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.rdb.Format;
import dev.vesper.rdb.RdbInput;
import dev.vesper.rdb.RdbOutput;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.Counts;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Novelty;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.Producers;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamNode;
import dev.vesper.type.stream.StreamValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A stream in its stored forms. The brackets hold what each added.
 *
 * <pre>
 * stream    nodes  length  last id  [2: first id  largest deleted id  entries added]  groups
 *           [4: duration  size  producers  added  duplicates]
 * node      base id  listpack
 * group     name  last id  [2: entries read]  (id  delivery time  delivery count) ...  consumers
 *           [5: ids given back]
 * consumer  name  seen time  [3: active time]  id ...
 * </pre>
 */
final class StreamFormat implements ValueFormat<StreamValue> {
  private static final int RAW_ID_BYTES = 16;

  private static final Loss METADATA =
      new Loss("stream-metadata", "counters or consumers' active times of the stream");
  private static final Loss PRODUCERS =
      new Loss("stream-producers", "the idempotent producers of the stream");
  private static final Loss RELEASES = new Loss("stream-nacks", "the marks of XNACK in the stream");

  private record Delivery(long time, long count) {}

  @Override
  public Set<Integer> codes() {
    return Set.of(
        Format.STREAM_1, Format.STREAM_2, Format.STREAM_3, Format.STREAM_4, Format.STREAM_5);
  }

  @Override
  public boolean reads(int code, int version) {
    return code < Format.STREAM_4 || Format.level(version) > Format.FIELD_EXPIRY_VERSION;
  }

  @Override
  public StreamValue read(int code, RdbInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    StreamValue stream = new StreamValue();
    for (long nodes = in.readCount(); nodes > 0; nodes--) {
      Bytes baseId = in.readString();
      in.check(baseId.length() == RAW_ID_BYTES, "a stream node's id has the wrong length");
      stream.appendNode(rawId(baseId), in.readListPack());
    }
    // Files of early Redis versions can misstate the length, so the nodes' own count is used.
    in.check(in.readCount() == 0 || stream.size() > 0, "a stream's length is wrong");
    StreamId lastId = readId(in);
    in.check(!lastId.isBefore(stream.lastEntryId()), "a stream has an entry after its last id");
    if (code == Format.STREAM_1) {
      stream.setHistory(lastId, stream.size(), StreamId.MIN);
    } else {
      readId(in); // The first id, which the nodes tell too.
      StreamId maxDeletedId = readId(in);
      stream.setHistory(lastId, Counts.fromUnsigned(in.readNumber()), maxDeletedId);
    }
    for (long groups = in.readCount(); groups > 0; groups--) {
      readGroup(in, code, stream);
    }
    if (code >= Format.STREAM_4) {
      stream.setProducers(readProducers(in));
    }
    return stream;
  }

  /** Null for a stream that has had nothing to do with producers. */
  private static @Nullable Producers readProducers(RdbInput in) throws IOException {
    long seconds = in.readCount();
    long size = in.readCount();
    in.check(
        seconds >= 1
            && seconds <= Producers.MOST_SECONDS
            && size >= 1
            && size <= Producers.LARGEST_SIZE,
        "a stream's limits for producers are out of range");
    Producers producers = new Producers((int) seconds, (int) size);
    for (long count = in.readCount(); count > 0; count--) {
      Bytes producer = in.readString();
      in.check(!producers.messages().containsKey(producer), "a stream has a duplicate producer");
      for (long messages = in.readCount(); messages > 0; messages--) {
        producers.remember(producer, in.readString(), readId(in));
      }
    }
    producers.setCounts(Counts.fromUnsigned(in.readNumber()), Counts.fromUnsigned(in.readNumber()));
    return producers.isDefault() && producers.added() == 0 ? null : producers;
  }

  private static void readGroup(RdbInput in, int code, StreamValue stream) throws IOException {
    Bytes name = in.readString();
    StreamId lastId = readId(in);
    long entriesRead =
        code == Format.STREAM_1
            ? stream.entriesAddedUpTo(lastId)
            : ConsumerGroup.readFromUnsigned(in.readNumber());
    ConsumerGroup group = stream.createGroup(name, lastId, entriesRead);
    if (group == null) {
      throw in.fault("a stream has a duplicate consumer group");
    }
    Map<StreamId, Delivery> unclaimed = new TreeMap<>();
    Map<StreamId, Runnable> claims = new TreeMap<>();
    for (long pending = in.readCount(); pending > 0; pending--) {
      StreamId id = rawId(in.readBytes(RAW_ID_BYTES));
      Delivery delivery = new Delivery(in.readLong(), Counts.fromUnsigned(in.readNumber()));
      in.check(
          unclaimed.put(id, delivery) == null, "a consumer group has a duplicate pending entry");
    }
    for (long consumers = in.readCount(); consumers > 0; consumers--) {
      readConsumer(in, code, group, unclaimed, claims);
    }
    // In order of id, which is then the order among those of one time.
    claims.values().forEach(Runnable::run);
    for (long released = code >= Format.STREAM_5 ? in.readCount() : 0; released > 0; released--) {
      StreamId id = rawId(in.readBytes(RAW_ID_BYTES));
      group.release(id, take(unclaimed, id, in).count);
    }
    in.check(unclaimed.isEmpty(), "a pending entry has no consumer");
  }

  private static void readConsumer(
      RdbInput in,
      int code,
      ConsumerGroup group,
      Map<StreamId, Delivery> unclaimed,
      Map<StreamId, Runnable> claims)
      throws IOException {
    Bytes name = in.readString();
    in.check(group.consumer(name) == null, "a consumer group has a duplicate consumer");
    StreamConsumer consumer = group.consumerOrCreate(name, in.readLong());
    consumer.setActiveTime(code >= Format.STREAM_3 ? in.readLong() : consumer.seenTime());
    for (long pending = in.readCount(); pending > 0; pending--) {
      StreamId id = rawId(in.readBytes(RAW_ID_BYTES));
      Delivery delivery = take(unclaimed, id, in);
      claims.put(id, () -> group.assign(id, consumer, delivery.time, delivery.count));
    }
  }

  private static Delivery take(Map<StreamId, Delivery> unclaimed, StreamId id, RdbInput in)
      throws IOException {
    Delivery delivery = unclaimed.remove(id);
    if (delivery == null) {
      throw in.fault("a consumer holds an entry that is not pending, or is held twice");
    }
    return delivery;
  }

  private static StreamId readId(RdbInput in) throws IOException {
    return new StreamId(in.readNumber(), in.readNumber());
  }

  private static StreamId rawId(Bytes raw) {
    return new StreamId(
        Long.reverseBytes(LittleEndian.getLong(raw.array(), raw.offset())),
        Long.reverseBytes(LittleEndian.getLong(raw.array(), raw.offset() + Long.BYTES)));
  }

  @Override
  public Loss loss() {
    return METADATA;
  }

  @Override
  public List<Loss> losses() {
    return List.of(METADATA, PRODUCERS, RELEASES);
  }

  @Override
  public List<Loss> losses(StreamValue stream, int version) {
    List<Loss> losses = new ArrayList<>();
    int level = Format.level(version);
    if (level < Format.STREAM_5_VERSION && stream.novelty() == Novelty.REDIS_8_8) {
      losses.add(RELEASES);
    }
    Producers producers = stream.producers();
    if (level < Format.STREAM_4_VERSION && producers != null && !producers.isDefault()) {
      losses.add(PRODUCERS);
    }
    if (level < metadataVersion(stream)) {
      losses.add(METADATA);
    }
    return losses;
  }

  @Override
  public int minimumVersion(StreamValue stream) {
    return Math.max(RdbWriter.OLDEST_VERSION, Format.versionFor(stream.novelty()));
  }

  @Override
  public @Nullable Bytes remainder(StreamValue stream, int version) {
    return StreamRemainder.of(stream, Format.level(version));
  }

  @Override
  public void addRemainder(StreamValue stream, Bytes remainder) {
    StreamRemainder.addTo(stream, remainder);
  }

  /** What was given back goes to a consumer without a name, and can still be claimed at once. */
  @Override
  public StreamValue downgraded(StreamValue stream, int version) {
    StreamValue older = stream.copy();
    for (ConsumerGroup group : older.groups()) {
      for (PendingEntry entry : group.released()) {
        group.assign(entry.id(), group.consumerOrCreate(Bytes.EMPTY, 0), 0, entry.deliveryCount());
      }
    }
    if (Format.level(version) < Format.STREAM_4_VERSION) {
      older.setProducers(null);
    }
    return older;
  }

  @Override
  public int exactVersion(StreamValue stream) {
    return Math.max(minimumVersion(stream), metadataVersion(stream));
  }

  private static int metadataVersion(StreamValue stream) {
    boolean counted =
        stream.entriesAdded() != stream.size() || !stream.maxDeletedId().equals(StreamId.MIN);
    for (ConsumerGroup group : stream.groups()) {
      if (group.consumers().stream().anyMatch(each -> each.activeTime() != each.seenTime())) {
        return Format.STREAM_3_VERSION;
      }
      counted |=
          group.entriesRead() != StreamValue.UNKNOWN
              && group.entriesRead() != stream.entriesAddedUpTo(group.lastDeliveredId());
    }
    return counted ? Format.LISTPACK_VERSION : RdbWriter.OLDEST_VERSION;
  }

  @Override
  public int code(StreamValue stream, int version) {
    if (Format.level(version) >= Format.STREAM_4_VERSION) {
      return version >= Format.STREAM_5_VERSION ? Format.STREAM_5 : Format.STREAM_4;
    } else if (version >= Format.STREAM_3_VERSION) {
      return Format.STREAM_3;
    }
    return version >= Format.LISTPACK_VERSION ? Format.STREAM_2 : Format.STREAM_1;
  }

  @Override
  public void write(int code, StreamValue stream, RdbOutput out) throws IOException {
    out.writeNumber(stream.nodes().size());
    for (StreamNode node : stream.nodes()) {
      out.writeNumber(RAW_ID_BYTES);
      writeRawId(out, node.baseId());
      out.writeString(node.bytes());
    }
    out.writeNumber(stream.size());
    writeId(out, stream.lastId());
    if (code != Format.STREAM_1) {
      writeId(out, stream.firstId());
      writeId(out, stream.maxDeletedId());
      out.writeNumber(stream.entriesAdded());
    }
    out.writeNumber(stream.groups().size());
    for (ConsumerGroup group : stream.groups()) {
      writeGroup(out, code, group);
    }
    if (code >= Format.STREAM_4) {
      writeProducers(out, Objects.requireNonNullElseGet(stream.producers(), Producers::new));
    }
  }

  private static void writeProducers(RdbOutput out, Producers producers) throws IOException {
    out.writeNumber(producers.seconds());
    out.writeNumber(producers.size());
    out.writeNumber(producers.messages().size());
    for (Map.Entry<Bytes, Map<Bytes, StreamId>> producer : producers.messages().entrySet()) {
      out.writeString(producer.getKey());
      out.writeNumber(producer.getValue().size());
      for (Map.Entry<Bytes, StreamId> message : producer.getValue().entrySet()) {
        out.writeString(message.getKey());
        writeId(out, message.getValue());
      }
    }
    out.writeNumber(producers.added());
    out.writeNumber(producers.duplicates());
  }

  private static void writeGroup(RdbOutput out, int code, ConsumerGroup group) throws IOException {
    out.writeString(group.name());
    writeId(out, group.lastDeliveredId());
    if (code != Format.STREAM_1) {
      out.writeNumber(group.entriesRead());
    }
    out.writeNumber(group.pending().size());
    for (PendingEntry entry : group.pending().values()) {
      writeRawId(out, entry.id());
      out.writeLong(entry.deliveryTime());
      out.writeNumber(entry.deliveryCount());
    }
    out.writeNumber(group.consumers().size());
    for (StreamConsumer consumer : group.consumers()) {
      out.writeString(consumer.name());
      out.writeLong(consumer.seenTime());
      if (code >= Format.STREAM_3) {
        out.writeLong(consumer.activeTime());
      }
      out.writeNumber(consumer.pending().size());
      for (StreamId id : consumer.pending().keySet()) {
        writeRawId(out, id);
      }
    }
    if (code >= Format.STREAM_5) {
      out.writeNumber(group.releasedCount());
      for (PendingEntry entry : group.released()) {
        writeRawId(out, entry.id());
      }
    }
  }

  private static void writeId(RdbOutput out, StreamId id) throws IOException {
    out.writeNumber(id.millis());
    out.writeNumber(id.sequence());
  }

  private static void writeRawId(RdbOutput out, StreamId id) throws IOException {
    out.writeLong(Long.reverseBytes(id.millis()));
    out.writeLong(Long.reverseBytes(id.sequence()));
  }
}
