package dev.vesper.sketch.bloom;

import dev.vesper.command.Rebuild;
import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.ModuleOutput;
import dev.vesper.sketch.Cells;
import dev.vesper.sketch.SketchType;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import java.io.IOException;

/** Bloom filters in files and as commands. Versions before 4 have no growth, which was then 2. */
final class BloomType extends SketchType<BloomFilter> {
  private static final int VERSION = 4;

  BloomType() {
    super(BloomFilter.TYPE, VERSION);
  }

  @Override
  protected boolean readsEncoding(int version) {
    return version >= 2 && version <= VERSION;
  }

  @Override
  protected BloomFilter readItems(ModuleInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    long items = in.readInteger();
    long links = readInRange(in, 1, BloomFilter.MOST_LINKS);
    int options = (int) readInRange(in, 0, Integer.MAX_VALUE);
    BloomFilter filter =
        new BloomFilter(
            items, options, version < VERSION ? 2 : readInRange(in, 0, Integer.MAX_VALUE));
    for (int i = 0; i < links; i++) {
      Link link =
          new Link(
              in.readInteger(),
              in.readDouble(),
              in.readInteger(),
              in.readDouble(),
              in.readInteger(),
              in.readInteger(),
              0);
      filter.append(link, Cells.read(in, link.bits / 8.0, 1));
      link.items = in.readInteger();
    }
    MalformedValueException.check(filter.isSound(), "a Bloom filter's sizes disagree");
    return filter;
  }

  @Override
  protected void writeItems(BloomFilter filter, ModuleOutput out) throws IOException {
    out.writeIntegers(filter.items, filter.links.size(), filter.options, filter.growth);
    for (int i = 0; i < filter.links.size(); i++) {
      Link link = filter.links.get(i);
      out.writeInteger(link.capacity);
      out.writeDouble(link.error);
      out.writeInteger(link.hashes);
      out.writeDouble(link.bitsPerItem);
      out.writeIntegers(link.bits, link.exponent);
      filter.cells(i).write(out);
      out.writeInteger(link.items);
    }
  }

  @Override
  public void rebuild(BloomFilter filter, Rebuild steps) {
    filter.rebuild("BF.LOADCHUNK", steps);
  }

  @Override
  public long elements(BloomFilter filter) {
    return filter.items;
  }
}
