package dev.vesper.cli.rdb;

import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.io.SerializedString;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.DataTypes;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.RdbRecord;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A JSON object on a line for each key. */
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

  private final DataTypes types;
  private final JsonGenerator json;
  private final JsonOutput values;

  JsonLines(DataTypes types, OutputStream out) throws IOException {
    this.types = types;
    json =
        new JsonFactoryBuilder()
            .rootValueSeparator("")
            .characterEscapes(new ControlEscapes())
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET, StreamWriteFeature.AUTO_CLOSE_CONTENT)
            .build()
            .createGenerator(out);
    values = new JsonOutput(json);
  }

  @Override
  public void key(RdbRecord.Entry entry) throws IOException {
    json.writeStartObject();
    json.writeNumberField("db", entry.db());
    values.field("key", entry.key());
    json.writeStringField("type", entry.value().type().label());
    values.expiry(entry.expireAt());
    json.writeFieldName("value");
    types.of(entry.value()).export(entry.value(), values);
    endLine();
  }

  @Override
  public void library(Bytes code) throws IOException {
    json.writeStartObject();
    json.writeStringField("type", "function");
    values.field("value", code);
    endLine();
  }

  @Override
  public void definition(List<Bytes> words) throws IOException {
    json.writeStartObject();
    json.writeStringField("type", "definition");
    json.writeFieldName("value");
    values.array(words, values::bytes);
    endLine();
  }

  private void endLine() throws IOException {
    json.writeEndObject();
    json.writeRaw('\n');
  }

  @Override
  public void close() throws IOException {
    json.close();
  }
}
