package dev.vesper.json;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.ModuleType;
import dev.vesper.command.Rebuild;
import dev.vesper.json.tree.Cbor;
import dev.vesper.json.tree.JsonException;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.json.tree.JsonPrinter;
import dev.vesper.json.tree.JsonText;
import dev.vesper.memory.Meter;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.ModuleOutput;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import java.io.IOException;

/** Documents in files and as commands. Version 3, which is text, is what every Redis loads. */
final class JsonType extends ModuleType<JsonDocument> {
  private static final int TEXT = 3;
  private static final int CBOR = 4;

  JsonType() {
    super(JsonDocument.TYPE, TEXT);
  }

  @Override
  protected boolean readsEncoding(int version) {
    return version == TEXT || version == CBOR;
  }

  @Override
  protected JsonDocument readItems(ModuleInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    Bytes stored = in.readString();
    try {
      return new JsonDocument(
          version == TEXT ? JsonText.parse(stored, in.meter()) : Cbor.parse(stored, in.meter()));
    } catch (JsonException e) {
      throw new MalformedValueException(String.valueOf(e.getMessage()));
    }
  }

  @Override
  protected void writeItems(JsonDocument document, ModuleOutput out) throws IOException {
    JsonNode root = document.root();
    if (root.length() <= Rebuild.MOST_BYTES) {
      out.writeString(JsonPrinter.text(root, Meter.NONE));
      return;
    }
    // The length comes first, so a large document is printed twice rather than held.
    long[] length = {0};
    JsonPrinter.stream(root, piece -> length[0] += piece.length());
    out.writeString(length[0], sink -> JsonPrinter.stream(root, sink));
  }

  @Override
  public void rebuild(JsonDocument document, Rebuild steps) {
    DocumentSteps pieces = new DocumentSteps(steps.key(), document.root());
    steps.repeat(pieces::hasNext, pieces::next);
  }

  @Override
  public void export(JsonDocument document, JsonOutput out) throws IOException {
    out.json().writeRawValue(document.root().toString());
  }

  @Override
  public long elements(JsonDocument document) {
    return document.root().kind().isContainer() ? document.root().size() : 1;
  }
}
