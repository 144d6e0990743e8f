package dev.vesper.command.string;

import dev.vesper.rdb.Format;
import dev.vesper.rdb.RdbInput;
import dev.vesper.rdb.RdbOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.string.StringValue;
import java.io.IOException;
import java.util.Set;

/** A string has one stored form. */
final class StringFormat implements ValueFormat<StringValue> {

  @Override
  public Set<Integer> codes() {
    return Set.of(Format.STRING);
  }

  /** The string points into the input. */
  @Override
  public StringValue read(int code, RdbInput in, int version, EncodingLimits limits)
      throws IOException {
    return StringValue.of(in.readString());
  }

  @Override
  public int code(StringValue value, int version) {
    return Format.STRING;
  }

  @Override
  public void write(int code, StringValue value, RdbOutput out) throws IOException {
    out.writeString(value.bytes());
  }
}
