package dev.vesper.examples.tally;

import dev.vesper.type.Value;
import dev.vesper.type.ValueType;

/** A count that only grows: the value of the manual's example of a data type. */
final class Tally implements Value {
  static final ValueType TYPE = new ValueType("tally", 'd');

  long count;

  Tally(long count) {
    this.count = count;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public String encoding() {
    return "int";
  }

  @Override
  public boolean isVoid() {
    return false;
  }

  @Override
  public long memoryUsage() {
    return 24;
  }

  @Override
  public Tally copy() {
    return new Tally(count);
  }
}
