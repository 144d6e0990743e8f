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
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.Producers;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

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

  /**
   * For each consumer {@code group name seen active}, for each remembered message {@code producer
   * message "id" id}, and then {@code added duplicates "counts" ""}.
   */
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
    Stream<List<Bytes>> consumers = all.stream().map(Seen::words);
    Producers producers = stream.producers();
    if (producers == null) {
      return consumers.iterator();
    }
    List<List<Bytes>> rest = new ArrayList<>();
    producers
        .messages()
        .forEach(
            (producer, own) ->
                own.forEach(
                    (message, id) ->
                        rest.add(List.of(producer, message, Bytes.of("id"), id.format()))));
    rest.add(
        List.of(
            Bytes.of(producers.added()),
            Bytes.of(producers.duplicates()),
            Bytes.of("counts"),
            Bytes.EMPTY));
    return Stream.concat(consumers, rest.stream()).iterator();
  }

  @Override
  public void setDetails(StreamValue stream, List<Bytes> words) {
    for (int at = 0; at < words.size(); at += 4) {
      if (!Integers.isInteger(words.get(at + 2))) {
        setProducerDetail(stream, words.subList(at, at + 4));
        continue;
      }
      ConsumerGroup group = Objects.requireNonNull(stream.group(words.get(at)));
      StreamConsumer consumer = Objects.requireNonNull(group.consumer(words.get(at + 1)));
      consumer.setSeenTime(Integers.parse(words.get(at + 2)));
      consumer.setActiveTime(Integers.parse(words.get(at + 3)));
    }
  }

  private static void setProducerDetail(StreamValue stream, List<Bytes> words) {
    Producers producers = Objects.requireNonNullElseGet(stream.producers(), Producers::new);
    if (words.get(2).is("id")) {
      producers.remember(words.get(0), words.get(1), StreamIds.exact(words.get(3)));
    } else {
      producers.setCounts(Integers.parse(words.get(0)), Integers.parse(words.get(1)));
    }
    stream.setProducers(producers);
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
    Producers producers = stream.producers();
    if (producers != null) {
      export(producers, out);
    }
    json.writeEndObject();
  }

  private static void export(Producers producers, JsonOutput out) throws IOException {
    JsonGenerator json = out.json();
    json.writeNumberField("idmp_duration", producers.seconds());
    json.writeNumberField("idmp_maxsize", producers.size());
    json.writeFieldName("producers");
    out.objects(
        producers.messages().entrySet(),
        producer -> {
          out.field("name", producer.getKey());
          json.writeFieldName("messages");
          out.objects(
              producer.getValue().entrySet(),
              message -> {
                out.field("message", message.getKey());
                json.writeStringField("id", message.getValue().toString());
              });
        });
  }

  private static void export(ConsumerGroup group, JsonOutput out) throws IOException {
    JsonGenerator json = out.json();
    out.field("name", group.name());
    json.writeStringField("last_id", group.lastDeliveredId().toString());
    json.writeNumberField("entries_read", group.entriesRead());
    json.writeFieldName("consumers");
    out.objects(group.consumers(), consumer -> export(consumer, out));
    if (group.releasedCount() > 0) {
      json.writeFieldName("nacked");
      export(group.released(), out);
    }
  }

  private static void export(StreamConsumer consumer, JsonOutput out) throws IOException {
    JsonGenerator json = out.json();
    out.field("name", consumer.name());
    json.writeNumberField("seen_at", consumer.seenTime());
    json.writeNumberField("active_at", consumer.activeTime());
    json.writeFieldName("pending");
    export(consumer.pending().values(), out);
  }

  private static void export(Iterable<PendingEntry> entries, JsonOutput out) throws IOException {
    JsonGenerator json = out.json();
    out.objects(
        entries,
        pending -> {
          json.writeStringField("id", pending.id().toString());
          json.writeNumberField("delivered_at", pending.deliveryTime());
          json.writeNumberField("deliveries", pending.deliveryCount());
        });
  }
}
