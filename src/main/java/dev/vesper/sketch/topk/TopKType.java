package dev.vesper.sketch.topk;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.ModuleOutput;
import dev.vesper.sketch.Cells;
import dev.vesper.sketch.SketchType;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/**
 * Top-k lists in files. The heap is Redis's C structs, and then their items.
 *
 * <pre>
 * fingerprint:4  length:4  pointer:8  count:4  padding:4
 * </pre>
 *
 * Redis ignores the pointers, so the first one holds the state of the random numbers.
 */
final class TopKType extends SketchType<TopK> {
  private static final int STRUCT = 24;
  private static final int LENGTH = 4;
  private static final int POINTER = 8;
  private static final int COUNT = 16;

  TopKType() {
    super(TopK.TYPE, 0);
  }

  @Override
  protected TopK readItems(ModuleInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    int k = (int) readInRange(in, 1, TopK.MOST_K);
    int width = (int) readInRange(in, 1, Integer.MAX_VALUE);
    int depth = (int) readInRange(in, 1, Integer.MAX_VALUE);
    double decay = in.readDouble();
    MalformedValueException.check(decay > 0 && decay <= 1, "a top-k's decay is out of range");
    Cells buckets = Cells.read(in, (double) width * depth, TopK.BUCKET_BYTES);
    byte[] structs = in.readString().toArray();
    MalformedValueException.check(
        structs.length == k * STRUCT, "a top-k's heap is not of its size");
    Leaders.Leader[] heap = new Leaders.Leader[k];
    for (int i = 0; i < k; i++) {
      Bytes item = in.readString();
      MalformedValueException.check(
          !item.isEmpty() && item.at(item.length() - 1) == 0, "a top-k's item has no end");
      long print = Integer.toUnsignedLong(LittleEndian.getInt(structs, i * STRUCT));
      long count = Integer.toUnsignedLong(LittleEndian.getInt(structs, i * STRUCT + COUNT));
      heap[i] =
          item.length() == 1 && print == 0 && count == 0
              ? Leaders.Leader.NONE
              : new Leaders.Leader(print, item.slice(0, item.length() - 1).copy(), count);
    }
    return new TopK(
        width, depth, decay, buckets, new Leaders(heap), LittleEndian.getLong(structs, POINTER));
  }

  @Override
  protected void writeItems(TopK sketch, ModuleOutput out) throws IOException {
    List<Leaders.Leader> heap = sketch.leaders.all();
    out.writeIntegers(heap.size(), sketch.width, sketch.depth);
    out.writeDouble(sketch.decay);
    sketch.buckets.write(out);
    byte[] structs = new byte[heap.size() * STRUCT];
    for (int i = 0; i < heap.size(); i++) {
      LittleEndian.putInt(structs, i * STRUCT, (int) heap.get(i).print());
      LittleEndian.putInt(structs, i * STRUCT + LENGTH, item(heap.get(i)).length());
      LittleEndian.putInt(structs, i * STRUCT + COUNT, (int) heap.get(i).count());
    }
    LittleEndian.putLong(structs, POINTER, sketch.randomState);
    out.writeString(Bytes.wrap(structs));
    for (Leaders.Leader leader : heap) {
      out.writeString(item(leader).concat(Bytes.of("\0")));
    }
  }

  private static Bytes item(Leaders.Leader leader) {
    return Objects.requireNonNullElse(leader.item(), Bytes.EMPTY);
  }

  @Override
  public long elements(TopK sketch) {
    return sketch.leaders.all().size();
  }
}
