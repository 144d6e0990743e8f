package dev.vesper.command;

import dev.vesper.rdb.ModuleFormat;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;

/** A data type that Redis has as a module. Its label is also its name in RDB files. */
public abstract class ModuleType<V extends Value> extends ModuleFormat<V> implements DataType<V> {
  private final ValueType type;

  protected ModuleType(ValueType type, int encodingVersion) {
    super(type.label(), encodingVersion);
    this.type = type;
  }

  @Override
  public final ValueType type() {
    return type;
  }

  @Override
  public final ValueFormat<V> format() {
    return this;
  }
}
