package dev.vesper.command.list;

import dev.vesper.command.DataType;
import dev.vesper.command.Rebuild;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.ValueType;
import dev.vesper.type.list.ListValue;
import java.io.IOException;
import java.util.List;

/** The declaration of lists. */
public final class ListType implements DataType<ListValue> {
  private final ListFormat format = new ListFormat();

  @Override
  public ValueType type() {
    return ListValue.TYPE;
  }

  @Override
  public ValueFormat<ListValue> format() {
    return format;
  }

  @Override
  public long elements(ListValue list) {
    return list.size();
  }

  @Override
  public void rebuild(ListValue list, Rebuild steps) {
    steps.inBatches("RPUSH", list, List::of);
  }

  @Override
  public void export(ListValue list, JsonOutput out) throws IOException {
    out.array(list, out::bytes);
  }
}
