package dev.vesper.rdb;

import static dev.vesper.type.Samples.TIGHT;
import static dev.vesper.type.Samples.element;
import static java.util.Objects.requireNonNull;

import dev.vesper.bytes.Bytes;
import dev.vesper.storage.Extensions;
import dev.vesper.type.Elements;
import dev.vesper.type.Value;
import dev.vesper.type.array.ArrayValue;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.set.SetValue;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.Producers;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import dev.vesper.type.string.StringValue;
import dev.vesper.type.zset.SortedSetValue;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Values of every type and encoding, and the means to store and compare them. */
final class Values {
  static final ValueFormats FORMATS = Extensions.builtIn().types().formats();

  private Values() {}

  /** Small and large values under the tight limits, of all that the version can hold. */
  static List<Value> assorted(int version) {
    Random random = new Random(6);
    List<Value> values = new ArrayList<>();
    for (String text : List.of("", "-7", "300", "-70000", "5000000000", "007", "ab".repeat(200))) {
      values.add(StringValue.of(Bytes.of(text)));
    }
    for (int size : new int[] {4, 16}) {
      ListValue list = new ListValue();
      SetValue set = new SetValue();
      SetValue numbers = new SetValue();
      HashValue hash = new HashValue();
      HashValue timed = new HashValue();
      SortedSetValue sorted = new SortedSetValue();
      for (int i = 0; i < size; i++) {
        Bytes name = Bytes.of("n" + i);
        list.push(ListValue.End.TAIL, element(random, 80), TIGHT);
        set.add(name, TIGHT);
        numbers.add(Bytes.of(random.nextInt()), TIGHT);
        hash.put(name, element(random, 80), TIGHT);
        timed.put(
            name, element(random, 80), i % 2 == 0 ? Value.NEVER : 4_000_000_000_000L - i, TIGHT);
        sorted.put(name, i == 0 ? Double.NEGATIVE_INFINITY : random.nextInt(20) / 3.0, TIGHT);
      }
      values.addAll(List.of(list, set, numbers, hash, timed, sorted, stream(size, random)));
      values.addAll(List.of(array(size, random), idempotent(size, random), released(size, random)));
    }
    values.add(new StreamValue());
    values.removeIf(value -> FORMATS.of(value).minimumVersion(value) > Format.level(version));
    return values;
  }

  private static ArrayValue array(int size, Random random) {
    ArrayValue array = new ArrayValue();
    for (long i = 0; i < size; i++) {
      array.set(i % 3 == 0 ? -2 - i : i * i, element(random, 80));
    }
    array.setLastInserted(size == 4 ? ArrayValue.NONE : 5);
    return array;
  }

  private static StreamValue idempotent(int size, Random random) {
    StreamValue stream = stream(size, random);
    Producers producers = new Producers(60, 3);
    for (int i = 0; i < size; i++) {
      producers.remember(Bytes.of("p" + i % 2), Bytes.of(i), new StreamId(i, 0));
    }
    stream.setProducers(producers);
    return stream;
  }

  private static StreamValue released(int size, Random random) {
    StreamValue stream = stream(size, random);
    ConsumerGroup group = requireNonNull(stream.group(Bytes.of("g")));
    group.release(group.pending().lastKey(), 7);
    group.release(group.pending().firstKey(), 0);
    return stream;
  }

  private static StreamValue stream(int size, Random random) {
    StreamValue stream = new StreamValue();
    ConsumerGroup group =
        requireNonNull(stream.createGroup(Bytes.of("g"), StreamId.MIN, StreamValue.UNKNOWN));
    for (int i = 1; i <= size; i++) {
      StreamId id = new StreamId(i, random.nextInt(3));
      stream.append(id, List.of(element(random, 2), element(random, 80)), TIGHT);
      if (i == 2) {
        stream.delete(id);
      } else if (i < 5) {
        group.advanceTo(id);
        group.assign(id, group.consumerOrCreate(Bytes.of("c" + i % 2), 50), 60, i);
      }
    }
    return stream;
  }

  /** All that every version keeps of a value. */
  static List<String> contents(Value value) {
    List<String> lines = new ArrayList<>();
    if (value instanceof Elements<?> elements) {
      elements.forEach(element -> lines.add(element.toString()));
      Collections.sort(lines);
    } else if (value instanceof ListValue list) {
      list.forEach(element -> lines.add(element.toString()));
    } else if (value instanceof ArrayValue array) {
      array.all().forEach(element -> lines.add(element.index() + " " + element.value()));
      lines.add(String.valueOf(array.lastInserted()));
    } else if (value instanceof StreamValue stream) {
      Producers producers = stream.producers();
      if (producers != null && !producers.isDefault()) {
        lines.add(producers.seconds() + " " + producers.size() + " " + producers.messages());
      }
      lines.add(stream.firstId() + " " + stream.lastId() + " " + stream.size());
      stream
          .range(StreamId.MIN, StreamId.MAX, false)
          .forEach(entry -> lines.add(entry.id() + " " + entry.fields()));
      stream
          .range(StreamId.MIN, StreamId.MAX, true)
          .forEach(entry -> lines.add(entry.id().toString()));
      for (ConsumerGroup group : stream.groups()) {
        lines.add(group.name() + " " + group.lastDeliveredId());
        group.released().forEach(entry -> lines.add("released " + entry.id()));
        group
            .consumers()
            .forEach(consumer -> lines.add(consumer.name() + " " + consumer.seenTime()));
        group
            .pending()
            .forEach(
                (id, entry) ->
                    lines.add(
                        id
                            + " "
                            + entry.consumer().name()
                            + " "
                            + entry.deliveryTime()
                            + " "
                            + entry.deliveryCount()));
      }
    } else {
      lines.add(value.packed().toString());
    }
    lines.add(value.type() + " " + value.encoding());
    return lines;
  }

  static byte[] file(List<Value> values, RdbWriter.Options options) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    RdbWriter writer = new RdbWriter(bytes, FORMATS, options);
    for (int i = 0; i < values.size(); i++) {
      writer.entry(i % 3, Bytes.of("k" + i), values.get(i), Value.NEVER, -1, -1);
    }
    writer.finish();
    return bytes.toByteArray();
  }

  static List<RdbRecord> read(byte[] file) throws IOException {
    return readAll(
        new RdbReader(
            new ByteArrayInputStream(file),
            file.length,
            FORMATS,
            new RdbReader.Options(TIGHT, false, true)));
  }

  static List<RdbRecord> readAll(RdbReader reader) throws IOException {
    List<RdbRecord> records = new ArrayList<>();
    for (RdbRecord record = reader.next(); record != null; record = reader.next()) {
      records.add(record);
    }
    return records;
  }

  static List<Value> valuesOf(List<RdbRecord> records) {
    return records.stream()
        .filter(RdbRecord.Entry.class::isInstance)
        .map(record -> ((RdbRecord.Entry) record).value())
        .toList();
  }
}
