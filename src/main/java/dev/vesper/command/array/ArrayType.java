package dev.vesper.command.array;

import dev.vesper.command.DataType;
import dev.vesper.command.Effect;
import dev.vesper.command.Rebuild;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.ValueType;
import dev.vesper.type.array.ArrayValue;
import java.io.IOException;
import java.util.List;

/** The declaration of arrays. */
public final class ArrayType implements DataType<ArrayValue> {
  private final ArrayFormat format = new ArrayFormat();

  @Override
  public ValueType type() {
    return ArrayValue.TYPE;
  }

  @Override
  public ValueFormat<ArrayValue> format() {
    return format;
  }

  @Override
  public long elements(ArrayValue array) {
    return array.count();
  }

  @Override
  public void rebuild(ArrayValue array, Rebuild steps) {
    steps.inBatches(
        "ARMSET", array.all(), each -> List.of(Indexes.format(each.index()), each.value()));
    if (array.lastInserted() != ArrayValue.NONE) {
      steps.once(
          Effect.of("ARSEEK").and(steps.key()).and(Indexes.format(array.lastInserted() + 1)));
    }
  }

  /** Indexes are strings, as few readers of JSON keep 64 bits. */
  @Override
  public void export(ArrayValue array, JsonOutput out) throws IOException {
    out.json().writeStartObject();
    out.field("next_index", Indexes.format(array.lastInserted() + 1));
    out.json().writeFieldName("elements");
    out.objects(
        array.all(),
        element -> {
          out.field("index", Indexes.format(element.index()));
          out.field("value", element.value());
        });
    out.json().writeEndObject();
  }
}
