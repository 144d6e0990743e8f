package dev.vesper.command.string;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.DataType;
import dev.vesper.command.Effect;
import dev.vesper.command.Rebuild;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.ValueType;
import dev.vesper.type.string.StringValue;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** The declaration of strings. */
public final class StringType implements DataType<StringValue> {
  private final StringFormat format = new StringFormat();

  @Override
  public ValueType type() {
    return StringValue.TYPE;
  }

  @Override
  public ValueFormat<StringValue> format() {
    return format;
  }

  @Override
  public long elements(StringValue string) {
    return 1;
  }

  /** The last byte goes first, so that the string has its length at once and never has to grow. */
  @Override
  public void rebuild(StringValue string, Rebuild steps) {
    Bytes bytes = string.bytes();
    if (bytes.length() <= Rebuild.MOST_BYTES) {
      setWhole(string, steps);
      return;
    }
    int last = bytes.length() - 1;
    steps.once(range(steps.key(), bytes, last));
    steps.forEach(
        IntStream.rangeClosed(0, last / Rebuild.MOST_BYTES).iterator(),
        piece -> List.of(range(steps.key(), bytes, piece * Rebuild.MOST_BYTES)));
  }

  private static Effect range(Bytes key, Bytes bytes, int from) {
    int to = from + Math.min(Rebuild.MOST_BYTES, bytes.length() - from);
    return Effect.of("SETRANGE").and(key).and(from).and(bytes.slice(from, to).onHeap());
  }

  @Override
  public void replace(StringValue string, Rebuild steps, long largestRestored) {
    setWhole(string, steps);
  }

  private static void setWhole(StringValue string, Rebuild steps) {
    steps.once(Effect.of("SET").and(steps.key()).and(string.bytes().onHeap()));
  }

  @Override
  public void export(StringValue string, JsonOutput out) throws IOException {
    out.bytes(string.bytes());
  }
}
