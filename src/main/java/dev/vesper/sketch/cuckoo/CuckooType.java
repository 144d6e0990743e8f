package dev.vesper.sketch.cuckoo;

import dev.vesper.command.Rebuild;
import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.ModuleOutput;
import dev.vesper.sketch.Cells;
import dev.vesper.sketch.SketchType;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import java.io.IOException;

/** Cuckoo filters in files and as commands. */
final class CuckooType extends SketchType<CuckooFilter> {
  CuckooType() {
    super(CuckooFilter.TYPE, 4);
  }

  @Override
  protected CuckooFilter readItems(ModuleInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    long tables = in.readInteger();
    long buckets = in.readInteger();
    long items = in.readInteger();
    long deletes = in.readInteger();
    CuckooFilter filter = new CuckooFilter(buckets, readShort(in), readShort(in), readShort(in));
    filter.items = items;
    filter.deletes = deletes;
    MalformedValueException.check(filter.isSound(tables), "a cuckoo filter's sizes disagree");
    for (int i = 0; i < tables; i++) {
      long count = (long) filter.bucketsOf(i);
      filter.append(Cells.read(in, (double) readInRange(in, count, count), filter.bucketSize));
    }
    return filter;
  }

  private static int readShort(ModuleInput in) throws IOException, MalformedValueException {
    return (int) readInRange(in, 0, CuckooFilter.MOST_SHORT);
  }

  @Override
  protected void writeItems(CuckooFilter filter, ModuleOutput out) throws IOException {
    out.writeIntegers(
        filter.tables(),
        filter.buckets,
        filter.items,
        filter.deletes,
        filter.bucketSize,
        filter.mostMoves,
        filter.expansion);
    for (int i = 0; i < filter.tables(); i++) {
      out.writeInteger(filter.table(i).count());
      filter.table(i).cells().write(out);
    }
  }

  @Override
  public void rebuild(CuckooFilter filter, Rebuild steps) {
    filter.rebuild("CF.LOADCHUNK", steps);
  }

  @Override
  public long elements(CuckooFilter filter) {
    return filter.items;
  }
}
