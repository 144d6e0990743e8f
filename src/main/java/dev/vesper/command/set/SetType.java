package dev.vesper.command.set;

import dev.vesper.command.DataType;
import dev.vesper.command.Rebuild;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.ValueType;
import dev.vesper.type.set.SetValue;
import java.io.IOException;
import java.util.List;

/** The declaration of sets. */
public final class SetType implements DataType<SetValue> {
  private final SetFormat format = new SetFormat();

  @Override
  public ValueType type() {
    return SetValue.TYPE;
  }

  @Override
  public ValueFormat<SetValue> format() {
    return format;
  }

  @Override
  public long elements(SetValue set) {
    return set.size();
  }

  @Override
  public void rebuild(SetValue set, Rebuild steps) {
    steps.inBatches("SADD", set, List::of);
  }

  @Override
  public void export(SetValue set, JsonOutput out) throws IOException {
    out.array(set, out::bytes);
  }
}
