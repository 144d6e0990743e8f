package dev.vesper.rdb;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.vesper.bytes.Bytes;
import dev.vesper.type.Value;
import java.io.IOException;

/**
 * Where a type writes a value for {@code rdb export}. Bytes are a string if they are UTF-8, or else
 * base64.
 */
public final class JsonOutput {
  /** Writes one of many items. */
  public interface Writer<T> {
    void write(T item) throws IOException;
  }

  private final JsonGenerator json;

  public JsonOutput(JsonGenerator json) {
    this.json = json;
  }

  /** For whatever has no bytes in it. */
  public JsonGenerator json() {
    return json;
  }

  public <T> void array(Iterable<T> items, Writer<T> writer) throws IOException {
    json.writeStartArray();
    for (T item : items) {
      writer.write(item);
    }
    json.writeEndArray();
  }

  /** An array with an object for each item. */
  public <T> void objects(Iterable<T> items, Writer<T> fields) throws IOException {
    array(
        items,
        item -> {
          json.writeStartObject();
          fields.write(item);
          json.writeEndObject();
        });
  }

  /** A field for the time, unless that is never. */
  public void expiry(long expireAt) throws IOException {
    if (expireAt != Value.NEVER) {
      json.writeNumberField("expires_at", expireAt);
    }
  }

  public void field(String name, Bytes value) throws IOException {
    json.writeFieldName(name);
    bytes(value);
  }

  public void bytes(Bytes value) throws IOException {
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
}
