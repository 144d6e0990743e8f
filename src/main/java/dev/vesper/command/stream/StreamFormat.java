package dev.vesper.command.stream;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.rdb.Format;
import dev.vesper.rdb.RdbInput;
import dev.vesper.rdb.RdbOutput;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.Counts;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamNode;
import dev.vesper.type.stream.StreamValue;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * A stream in its stored forms. The brackets hold what each added. The last two are only read.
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

  private record Delivery(long time, long count) {}

  @Override
  public Set<Integer> codes() {
    return Set.of(
        Format.STREAM_1, Format.STREAM_2, Format.STREAM_3, Format.STREAM_4, Format.STREAM_5);
  }

  @Override
  public boolean reads(int code, int version) {
    return code < Format.STREAM_4
        || (version > Format.FIELD_EXPIRY_VERSION && version != Format.VALKEY_VERSION);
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
      skipProducers(in);
    }
    return stream;
  }

  /** Dropping what IDMP remembers would let a producer's retry add its entry twice. */
  private static void skipProducers(RdbInput in) throws IOException {
    in.readNumber(); // For how long,
    in.readNumber(); // and how many ids of each producer, are remembered.
    in.check(in.readCount() == 0, "a stream with idempotent producers (IDMP) is not supported");
    in.readNumber(); // The entries added with IDMP,
    in.readNumber(); // and the duplicates refused.
  }

  private static void readGroup(RdbInput in, int code, StreamValue stream) throws IOException {
    Bytes name = in.readString();
    StreamId lastId = readId(in);
    long entriesRead =
        code == Format.STREAM_1
            ? stream.entriesAddedUpTo(lastId)
            : Counts.readFromUnsigned(in.readNumber());
    ConsumerGroup group = stream.createGroup(name, lastId, entriesRead);
    if (group == null) {
      throw in.fault("a stream has a duplicate consumer group");
    }
    Map<StreamId, Delivery> unclaimed = new TreeMap<>();
    for (long pending = in.readCount(); pending > 0; pending--) {
      StreamId id = rawId(in.readBytes(RAW_ID_BYTES));
      Delivery delivery = new Delivery(in.readLong(), Counts.fromUnsigned(in.readNumber()));
      in.check(
          unclaimed.put(id, delivery) == null, "a consumer group has a duplicate pending entry");
    }
    for (long consumers = in.readCount(); consumers > 0; consumers--) {
      readConsumer(in, code, group, unclaimed);
    }
    if (code >= Format.STREAM_5) {
      in.check(in.readCount() == 0, "a stream with entries given back by XNACK is not supported");
    }
    in.check(unclaimed.isEmpty(), "a pending entry has no consumer");
  }

  private static void readConsumer(
      RdbInput in, int code, ConsumerGroup group, Map<StreamId, Delivery> unclaimed)
      throws IOException {
    Bytes name = in.readString();
    in.check(group.consumer(name) == null, "a consumer group has a duplicate consumer");
    StreamConsumer consumer = group.consumerOrCreate(name, in.readLong());
    consumer.setActiveTime(code >= Format.STREAM_3 ? in.readLong() : consumer.seenTime());
    for (long pending = in.readCount(); pending > 0; pending--) {
      StreamId id = rawId(in.readBytes(RAW_ID_BYTES));
      Delivery delivery = unclaimed.remove(id);
      if (delivery == null) {
        throw in.fault("a consumer holds an entry that is not pending, or is held twice");
      }
      group.assign(id, consumer, delivery.time, delivery.count);
    }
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
    return new Loss("stream-metadata", "counters or consumers' active times of the stream");
  }

  @Override
  public int exactVersion(StreamValue stream) {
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
    if (version >= Format.STREAM_3_VERSION) {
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
      if (code == Format.STREAM_3) {
        out.writeLong(consumer.activeTime());
      }
      out.writeNumber(consumer.pending().size());
      for (StreamId id : consumer.pending().keySet()) {
        writeRawId(out, id);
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
