package dev.vesper.command.stream;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.DataType;
import dev.vesper.command.Effect;
import dev.vesper.command.Rebuild;
import dev.vesper.memory.Meter;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.ValueType;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;

/** The declaration of streams. */
public final class StreamType implements DataType<StreamValue> {
  private final StreamFormat format = new StreamFormat();

  @Override
  public ValueType type() {
    return StreamValue.TYPE;
  }

  @Override
  public ValueFormat<StreamValue> format() {
    return format;
  }

  @Override
  public long elements(StreamValue stream) {
    return stream.size();
  }

  @Override
  public void rebuild(StreamValue stream, Rebuild steps) {
    new StreamRebuild(steps, steps.key(), stream).plan();
  }

  /** Only RESTORE can set when a consumer was last seen. */
  @Override
  public void replace(StreamValue stream, Rebuild steps, long largestRestored) {
    if (stream.memoryUsage() > largestRestored) {
      DataType.super.replace(stream, steps, largestRestored);
      return;
    }
    // From version 9 a server has to guess a group's count, and an empty stream's first id.
    boolean plain = stream.size() > 0 && stream.groups().isEmpty();
    int version = Math.max(format.exactVersion(stream), plain ? 0 : RdbWriter.PORTABLE_VERSION);
    Bytes payload = DumpPayload.encode(format, stream, version, Meter.NONE);
    steps.once(
        Effect.of("DEL").and(steps.key()),
        Effect.of("RESTORE").and(steps.key()).and(0).and(payload));
  }

  /** For each consumer: {@code group name seen active}. */
  @Override
  public Iterator<List<Bytes>> details(StreamValue stream) {
    record Seen(Bytes group, StreamConsumer consumer) {
      List<Bytes> words() {
        return List.of(
            group, consumer.name(), Bytes.of(consumer.seenTime()), Bytes.of(consumer.activeTime()));
      }
    }
    List<Seen> all = new ArrayList<>();
    for (ConsumerGroup group : stream.groups()) {
      group.consumers().forEach(consumer -> all.add(new Seen(group.name(), consumer)));
    }
    return all.stream().map(Seen::words).iterator();
  }

  @Override
  public void setDetails(StreamValue stream, List<Bytes> words) {
    for (int at = 0; at < words.size(); at += 4) {
      ConsumerGroup group = Objects.requireNonNull(stream.group(words.get(at)));
      StreamConsumer consumer = Objects.requireNonNull(group.consumer(words.get(at + 1)));
      consumer.setSeenTime(Integers.parse(words.get(at + 2)));
      consumer.setActiveTime(Integers.parse(words.get(at + 3)));
    }
  }

  @Override
  public void export(StreamValue stream, JsonOutput out) throws IOException {
    JsonGenerator json = out.json();
    json.writeStartObject();
    json.writeStringField("last_id", stream.lastId().toString());
    json.writeStringField("max_deleted_id", stream.maxDeletedId().toString());
    json.writeNumberField("entries_added", stream.entriesAdded());
    json.writeFieldName("entries");
    out.objects(
        stream.range(StreamId.MIN, StreamId.MAX, false),
        entry -> {
          json.writeStringField("id", entry.id().toString());
          json.writeFieldName("fields");
          out.array(entry.fields(), out::bytes);
        });
    json.writeFieldName("groups");
    out.objects(stream.groups(), group -> export(group, out));
    json.writeEndObject();
  }

  private static void export(ConsumerGroup group, JsonOutput out) throws IOException {
    JsonGenerator json = out.json();
    out.field("name", group.name());
    json.writeStringField("last_id", group.lastDeliveredId().toString());
    json.writeNumberField("entries_read", group.entriesRead());
    json.writeFieldName("consumers");
    out.objects(group.consumers(), consumer -> export(consumer, out));
  }

  private static void export(StreamConsumer consumer, JsonOutput out) throws IOException {
    JsonGenerator json = out.json();
    out.field("name", consumer.name());
    json.writeNumberField("seen_at", consumer.seenTime());
    json.writeNumberField("active_at", consumer.activeTime());
    json.writeFieldName("pending");
    out.objects(
        consumer.pending().values(),
        pending -> {
          json.writeStringField("id", pending.id().toString());
          json.writeNumberField("delivered_at", pending.deliveryTime());
          json.writeNumberField("deliveries", pending.deliveryCount());
        });
  }
}
