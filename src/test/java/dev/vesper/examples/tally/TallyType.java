package dev.vesper.examples.tally;

import dev.vesper.command.DataType;
import dev.vesper.command.Effect;
import dev.vesper.command.Rebuild;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ModuleFormat;
import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.ModuleOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.ValueType;
import java.io.IOException;

final class TallyType extends ModuleFormat<Tally> implements DataType<Tally> {
  TallyType() {
    super("VespTally", 1); // the name and version in RDB files
  }

  @Override
  protected Tally readItems(ModuleInput in, int version, EncodingLimits limits) throws IOException {
    return new Tally(in.readInteger());
  }

  @Override
  protected void writeItems(Tally tally, ModuleOutput out) throws IOException {
    out.writeInteger(tally.count);
  }

  @Override
  public void rebuild(Tally tally, Rebuild steps) {
    steps.once(Effect.of("TALLY.ADD").and(steps.key()).and(tally.count));
  }

  @Override
  public void export(Tally tally, JsonOutput out) throws IOException {
    out.json().writeNumber(tally.count);
  }

  @Override
  public long elements(Tally tally) {
    return 1;
  }

  @Override
  public ValueType type() {
    return Tally.TYPE;
  }

  @Override
  public ValueFormat<Tally> format() {
    return this;
  }
}
