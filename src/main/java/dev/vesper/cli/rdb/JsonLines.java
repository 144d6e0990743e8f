package dev.vesper.cli.rdb;

import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.io.SerializedString;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.set.SetValue;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import dev.vesper.type.string.StringValue;
import dev.vesper.type.zset.Ranks;
import dev.vesper.type.zset.ScoredMember;
import dev.vesper.type.zset.SortedSetValue;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** A JSON object on a line for each key. Bytes are a string if they are UTF-8, or else base64. */
final class JsonLines implements ExportFormat {
  /** JSON lets DEL and the C1 controls through, and some terminals obey them. */
  private static final class ControlEscapes extends CharacterEscapes {
    private static final long serialVersionUID = 1;

    @Override
    public int[] getEscapeCodesForAscii() {
      int[] codes = standardAsciiEscapesForJSON();
      codes[0x7f] = ESCAPE_STANDARD;
      return codes;
    }

    @Override
    public @Nullable SerializableString getEscapeSequence(int c) {
      return Character.isISOControl(c) || c == 0x2028 || c == 0x2029
          ? new SerializedString(String.format("\\u%04X", c))
          : null;
    }
  }

  private final JsonGenerator json;

  JsonLines(OutputStream out) throws IOException {
    json =
        new JsonFactoryBuilder()
            .rootValueSeparator("")
            .characterEscapes(new ControlEscapes())
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET, StreamWriteFeature.AUTO_CLOSE_CONTENT)
            .build()
            .createGenerator(out);
  }

  @Override
  public void key(RdbRecord.Entry entry) throws IOException {
    json.writeStartObject();
    json.writeNumberField("db", entry.db());
    field("key", entry.key());
    json.writeStringField("type", entry.value().type().label());
    expiry(entry.expireAt());
    json.writeFieldName("value");
    value(entry.value());
    endLine();
  }

  @Override
  public void library(Bytes code) throws IOException {
    json.writeStartObject();
    json.writeStringField("type", "function");
    field("value", code);
    endLine();
  }

  private void endLine() throws IOException {
    json.writeEndObject();
    json.writeRaw('\n');
  }

  private void value(Value value) throws IOException {
    switch (value.type()) {
      case STRING -> bytes(((StringValue) value).bytes());
      case LIST -> array((ListValue) value, this::bytes);
      case SET -> array((SetValue) value, this::bytes);
      case HASH -> objects((HashValue) value, this::hashField);
      case SORTED_SET -> {
        SortedSetValue set = (SortedSetValue) value;
        objects(set.range(new Ranks(0, set.size()), false), this::member);
      }
      case STREAM -> stream((StreamValue) value);
    }
  }

  private void hashField(HashField field) throws IOException {
    field("field", field.name());
    field("value", field.value());
    expiry(field.expireAt());
  }

  private void member(ScoredMember element) throws IOException {
    field("member", element.member());
    json.writeFieldName("score");
    String digits = Doubles.format(element.score()).toString();
    if (Double.isInfinite(element.score())) {
      json.writeString(digits);
    } else {
      json.writeNumber(digits);
    }
  }

  private void stream(StreamValue stream) throws IOException {
    json.writeStartObject();
    json.writeStringField("last_id", stream.lastId().toString());
    json.writeStringField("max_deleted_id", stream.maxDeletedId().toString());
    json.writeNumberField("entries_added", stream.entriesAdded());
    json.writeFieldName("entries");
    objects(
        stream.range(StreamId.MIN, StreamId.MAX, false),
        entry -> {
          json.writeStringField("id", entry.id().toString());
          json.writeFieldName("fields");
          array(entry.fields(), this::bytes);
        });
    json.writeFieldName("groups");
    objects(stream.groups(), this::group);
    json.writeEndObject();
  }

  private void group(ConsumerGroup group) throws IOException {
    field("name", group.name());
    json.writeStringField("last_id", group.lastDeliveredId().toString());
    json.writeNumberField("entries_read", group.entriesRead());
    json.writeFieldName("consumers");
    objects(group.consumers(), this::consumer);
  }

  private void consumer(StreamConsumer consumer) throws IOException {
    field("name", consumer.name());
    json.writeNumberField("seen_at", consumer.seenTime());
    json.writeNumberField("active_at", consumer.activeTime());
    json.writeFieldName("pending");
    objects(
        consumer.pending().values(),
        pending -> {
          json.writeStringField("id", pending.id().toString());
          json.writeNumberField("delivered_at", pending.deliveryTime());
          json.writeNumberField("deliveries", pending.deliveryCount());
        });
  }

  private interface Writer<T> {
    void write(T item) throws IOException;
  }

  private <T> void array(Iterable<T> items, Writer<T> writer) throws IOException {
    json.writeStartArray();
    for (T item : items) {
      writer.write(item);
    }
    json.writeEndArray();
  }

  private <T> void objects(Iterable<T> items, Writer<T> fields) throws IOException {
    array(
        items,
        item -> {
          json.writeStartObject();
          fields.write(item);
          json.writeEndObject();
        });
  }

  private void expiry(long expireAt) throws IOException {
    if (expireAt != Value.NEVER) {
      json.writeNumberField("expires_at", expireAt);
    }
  }

  private void field(String name, Bytes value) throws IOException {
    json.writeFieldName(name);
    bytes(value);
  }

  private void bytes(Bytes value) throws IOException {
    String text = value.toUtf8();
    // The decoder puts this character for what is not UTF-8, but it can be the real thing too.
    if (text.indexOf(0xfffd) < 0 || Bytes.ofUtf8(text).equals(value)) {
      json.writeString(text);
    } else {
      json.writeStartObject();
      json.writeFieldName("base64");
      json.writeBinary(value.array(), value.offset(), value.length());
      json.writeEndObject();
    }
  }

  @Override
  public void close() throws IOException {
    json.close();
  }
}
