package dev.vesper.sketch.countmin;

import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.ModuleOutput;
import dev.vesper.sketch.Cells;
import dev.vesper.sketch.SketchType;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import java.io.IOException;

/** Count-min sketches in files. */
final class CountMinType extends SketchType<CountMin> {
  CountMinType() {
    super(CountMin.TYPE, 0);
  }

  @Override
  protected CountMin readItems(ModuleInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    int width = (int) readInRange(in, 1, Integer.MAX_VALUE);
    int depth = (int) readInRange(in, 1, Integer.MAX_VALUE);
    return new CountMin(
        width, depth, in.readInteger(), Cells.read(in, (double) width * depth, Integer.BYTES));
  }

  @Override
  protected void writeItems(CountMin sketch, ModuleOutput out) throws IOException {
    out.writeIntegers(sketch.width, sketch.depth, sketch.total());
    sketch.counters().write(out);
  }

  @Override
  public long elements(CountMin sketch) {
    return (long) sketch.width * sketch.depth;
  }
}
