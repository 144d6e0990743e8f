package dev.vesper.command.array;

import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.array.ArrayValue;
import java.util.Iterator;

/**
 * ARINFO. Redis cuts an array into slices of equal ranges of indexes, and the figures about those
 * are derived from where the elements lie.
 */
final class ArrayInfo {
  private static final int SLICES_PER_BLOCK = 2048;
  private static final int LARGEST_SPARSE = 10;
  private static final long SLICE_SIZE = 4096;

  private long dense;
  private long sparse;
  private long denseRoom;
  private long denseElements;
  private long sparseRoom;
  private long blocks;
  private long lastSlice = -1;

  private ArrayInfo() {}

  static void register(CommandTable.Family family) {
    family
        .add("arinfo key [FULL]", -2, READONLY)
        .key(1, READS)
        .runs(call -> new ArrayInfo().run(call), "Describes an array.");
  }

  private void run(Call call) {
    Options options = Options.of(call, 2);
    boolean full = options.take("full");
    options.expectEnd();
    ArrayValue array = ArrayCommands.read(call);
    if (array.isVoid()) {
      throw CommandException.noSuchKey();
    }
    survey(array, full);
    boolean blocked = lastSlice >= SLICES_PER_BLOCK;
    RespWriter reply = call.reply();
    reply.map(full ? 12 : 7);
    reply.field("count").integer(array.count());
    Indexes.reply(reply.field("len"), array.length());
    Indexes.reply(
        reply.field("next-insert-index"),
        array.lastInserted() == ArrayValue.LAST_INDEX ? 0 : array.lastInserted() + 1);
    reply.field("slices").integer(dense + sparse);
    reply.field("directory-size").integer(blocked ? room(blocks, 4) : room(lastSlice + 1, 1));
    reply.field("super-dir-entries").integer(blocked ? blocks : 0);
    reply.field("slice-size").integer(SLICE_SIZE);
    if (full) {
      reply.field("dense-slices").integer(dense);
      reply.field("sparse-slices").integer(sparse);
      reply.field("avg-dense-size").decimal(ratio(denseRoom, dense));
      reply.field("avg-dense-fill").decimal(ratio(denseElements, denseRoom));
      reply.field("avg-sparse-size").decimal(ratio(sparseRoom, sparse));
    }
  }

  /** Looks at one element of each slice, or with {@code full} at all. */
  private void survey(ArrayValue array, boolean full) {
    for (long from = 0; Indexes.isBelow(from, array.length()); ) {
      long first = array.range(from, ArrayValue.LAST_INDEX).iterator().next().index();
      long end = Indexes.lower(first | (SLICE_SIZE - 1), ArrayValue.LAST_INDEX);
      long slice = Long.divideUnsigned(first, SLICE_SIZE);
      blocks += lastSlice < 0 || slice / SLICES_PER_BLOCK != lastSlice / SLICES_PER_BLOCK ? 1 : 0;
      lastSlice = slice;
      long count = 0;
      long last = first;
      for (Iterator<ArrayValue.Element> rest = array.range(first, end).iterator();
          full && rest.hasNext();
          count++) {
        last = rest.next().index();
      }
      if (count > LARGEST_SPARSE) {
        dense++;
        denseElements += count;
        denseRoom += room(last - first + 1, 8);
      } else {
        sparse++;
        sparseRoom += room(count, 4);
      }
      from = end + 1;
    }
  }

  private static long room(long needed, long least) {
    return needed <= least ? least : Long.highestOneBit(needed - 1) * 2;
  }

  private static double ratio(long total, long count) {
    return count == 0 ? 0 : (double) total / count;
  }
}
