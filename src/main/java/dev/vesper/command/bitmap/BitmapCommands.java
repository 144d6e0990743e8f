package dev.vesper.command.bitmap;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.OVERWRITES;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;

import dev.vesper.bytes.Bits;
import dev.vesper.bytes.Bits.Operation;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.IndexRange;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Destination;
import dev.vesper.command.common.StringLimit;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Heap;
import dev.vesper.type.string.StringValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Commands that read, count and combine single bits. */
public final class BitmapCommands {
  static final KeyEvent BIT_SET = KeyEvent.of(StringValue.TYPE, "setbit");
  static final String BAD_OFFSET = "bit offset is not an integer or out of range";
  private static final KeyEvent STORED = KeyEvent.of(StringValue.TYPE, "set");

  /** A result longer than this is no view of a page, and is worth writing over the old one. */
  private static final int REUSED_LENGTH = 64 * 1024;

  /** A source that moves onto the heap leaves room for a result, and for copies of two blobs. */
  private static final int BITOP_ARRAYS = 4;

  private BitmapCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("bitmap", Category.BITMAP);
    family
        .add("getbit key offset", 3, READONLY, FAST)
        .key(1, READS)
        .runs(BitmapCommands::get, "Returns one bit.");
    family
        .add("setbit key offset value", 4, WRITE, DENYOOM)
        .key(1, READS_AND_UPDATES)
        .runs(BitmapCommands::set, "Sets one bit, and returns what it was.");
    family
        .add("bitcount key [start end [BYTE | BIT]]", -2, READONLY)
        .key(1, READS)
        .runs(BitmapCommands::count, "Counts the bits that are set.");
    family
        .add("bitpos key bit [start [end [BYTE | BIT]]]", -3, READONLY)
        .key(1, READS)
        .runs(BitmapCommands::position, "Finds the first bit that is set, or clear.");
    family
        .add(
            "bitop <AND | OR | XOR | NOT | DIFF | DIFF1 | ANDOR | ONE> destination key [key ...]",
            -4,
            WRITE,
            DENYOOM)
        .key(2, OVERWRITES)
        .keys(3, -1, READS)
        .runs(BitmapCommands::combine, "Combines strings bit by bit, and stores the result.");
    BitFieldCommands.register(family);
  }

  static Bytes read(Call call, Bytes key) {
    StringValue value = bitmap(call, key);
    return value == null ? Bytes.EMPTY : value.bytes();
  }

  /** Bits are read from an array. A blob becomes one for good, unless memory is short. */
  private static @Nullable StringValue bitmap(Call call, Bytes key) {
    StringValue value = call.db().read(key, StringValue.class);
    Budget budget = call.session().account().budget();
    if (value != null
        && value.isOffHeap()
        && value.growth(0) < Math.min(budget.room() / BITOP_ARRAYS, budget.lastingRoom())) {
      call.reserve(value.growth(0));
      value.moveOntoHeap();
      call.db().reshaped(key);
    }
    return value;
  }

  /** The position of a bit, given as a number of fields of this width. */
  static long offset(Call call, Bytes word, int width) {
    long bytes = StringLimit.of(call);
    return width * Arguments.integer(word, 0, (bytes * Byte.SIZE - 1) / width, BAD_OFFSET);
  }

  private static void get(Call call) {
    long offset = offset(call, call.arg(2), 1);
    call.reply().integer(Bits.get(read(call, call.key()), offset, 1));
  }

  private static void set(Call call) {
    long offset = offset(call, call.arg(2), 1);
    long bit = Arguments.integer(call.arg(3), 0, 1, "bit is not an integer or out of range");
    StringValue value = call.db().write(call.key(), StringValue.class, StringValue::empty);
    long old = Bits.get(value.bytes(), offset, 1);
    int length = (int) (offset / Byte.SIZE) + 1;
    if (old != bit || length > value.length()) {
      call.reserve(value.growth(length));
      Bits.set(value.writable(length), offset, 1, bit);
      call.db().changed(call.key(), value, BIT_SET);
    }
    call.reply().integer(old);
  }

  /** How many bits the unit at this position has. Without one it is a byte. */
  private static int unit(Call call, int position) {
    Options options = Options.of(call, position);
    int unit = !options.take("byte") && options.take("bit") ? 1 : Byte.SIZE;
    options.expectEnd();
    return unit;
  }

  private static void count(Call call) {
    if (call.size() == 3 || call.size() > 5) {
      throw CommandException.syntax();
    }
    long start = call.size() > 2 ? call.integer(2) : 0;
    long end = call.size() > 2 ? call.integer(3) : -1;
    int unit = unit(call, 4);
    Bytes bytes = read(call, call.key());
    IndexRange range = IndexRange.inString(start, end, (long) bytes.length() * Byte.SIZE / unit);
    call.reply().integer(Bits.count(bytes, range.from() * unit, range.to() * unit));
  }

  private static void position(Call call) {
    long bit = call.integer(2);
    if (bit != 0 && bit != 1) {
      throw error("The bit argument must be 1 or 0.");
    } else if (call.size() > 6) {
      throw CommandException.syntax();
    }
    long start = call.size() > 3 ? call.integer(3) : 0;
    int unit = unit(call, 5);
    boolean endGiven = call.size() > 4;
    long end = endGiven ? call.integer(4) : -1;
    StringValue value = bitmap(call, call.key());
    if (value == null) {
      call.reply().integer(bit == 0 ? 0 : -1);
      return;
    }
    long length = (long) value.length() * Byte.SIZE / unit;
    IndexRange range = IndexRange.of(start, end < -length ? 0 : end, length);
    long found = Bits.find(value.bytes(), (int) bit, range.from() * unit, range.to() * unit);
    // Without an end, the string counts as padded with zeros.
    boolean inPadding = found < 0 && bit == 0 && !endGiven && range.size() > 0;
    call.reply().integer(inPadding ? range.to() * unit : found);
  }

  private static Operation operation(Bytes word) {
    for (Operation known : Operation.values()) {
      if (word.is(known.name().toLowerCase(Locale.ROOT))) {
        return known;
      }
    }
    throw CommandException.syntax();
  }

  private static void combine(Call call) {
    BitSelection selection = BitSelection.named(call.arg(1));
    Operation operation = selection == null ? operation(call.arg(1)) : Operation.OR;
    if (operation == Operation.NOT && call.size() != 4) {
      throw error("BITOP NOT must be called with a single source key.");
    } else if (selection != null && selection != BitSelection.ONE && call.size() < 5) {
      throw error("BITOP " + selection + " must be called with at least two source keys.");
    }
    List<Bytes> sources = new ArrayList<>();
    int length = 0;
    int longestBlob = 0;
    for (Bytes key : call.argsFrom(3)) {
      Bytes source = read(call, key);
      sources.add(source);
      length = Math.max(length, source.length());
      longestBlob = Math.max(longestBlob, source.isOffHeap() ? source.length() : 0);
    }
    if (length == 0) {
      if (call.db().delete(call.arg(2), KeyEvent.DEL)) {
        call.effect(Bytes.of("DEL"), call.arg(2));
      }
    } else if (selection != null) {
      call.reserve((4L + call.sinkCount()) * Heap.footprint(length));
      Bytes result = Bytes.wrap(selection.apply(sources, length));
      Destination.store(call, call.arg(2), StringValue.of(result.copy()), STORED);
      // Valkey and Redis 7.4 must be able to follow.
      call.effect(Bytes.of("SET"), call.arg(2), result);
    } else {
      if (longestBlob > 0) {
        call.reserve(2 * Heap.footprint(longestBlob));
      }
      StringValue result = destination(call, length);
      Bits.combine(operation, sources, result.writable(length));
      Destination.store(call, call.arg(2), result, STORED);
    }
    call.reply().integer(length);
  }

  /** A string that has its memory reserved for a result of this length. */
  private static StringValue destination(Call call, int length) {
    boolean reusable =
        length > REUSED_LENGTH
            && !call.argsFrom(Math.min(5, call.size())).contains(call.arg(2))
            && call.db().peek(call.arg(2)) instanceof StringValue old
            && !old.isOffHeap()
            && old.length() == length;
    StringValue result =
        reusable
            ? call.db().write(call.arg(2), StringValue.class, StringValue::empty)
            : StringValue.empty();
    call.reserve(result.growth(length));
    return result;
  }
}
