package dev.vesper.command.array;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.memory.Meter;
import dev.vesper.type.array.ArrayValue;
import java.util.ArrayDeque;
import java.util.Deque;

/** Commands that use an array as a log or a ring, by its cursor. */
final class CursorCommands {
  private static final KeyEvent INSERTED = KeyEvent.of(ArrayValue.TYPE, "arinsert");
  private static final KeyEvent RING_WRITTEN = KeyEvent.of(ArrayValue.TYPE, "arring");
  private static final KeyEvent MOVED = KeyEvent.of(ArrayValue.TYPE, "arseek");

  private CursorCommands() {}

  static void register(CommandTable.Family family) {
    family
        .add("arinsert key value [value ...]", -3, WRITE, DENYOOM, FAST)
        .key(1, UPDATES)
        .runs(CursorCommands::insert, "Sets elements at the cursor, and moves it on.");
    family
        .add("arring key size value [value ...]", -4, WRITE, DENYOOM)
        .key(1, UPDATES)
        .runs(CursorCommands::ring, "Sets elements at a cursor that goes round in a ring.");
    family
        .add("arseek key index", 3, WRITE, FAST)
        .key(1, UPDATES)
        .runs(CursorCommands::seek, "Moves the cursor.");
    family
        .add("arnext key", 2, READONLY, FAST)
        .key(1, READS)
        .runs(CursorCommands::next, "Returns where the cursor is.");
    family
        .add("arlastitems key count [REV]", -3, READONLY)
        .key(1, READS)
        .runs(CursorCommands::lastItems, "Returns the places before the cursor.");
  }

  private static void insert(Call call) {
    ArrayValue array = ArrayCommands.write(call);
    if (!Indexes.fit(array.lastInserted() + 1, call.size() - 2)) {
      throw error("insert index overflow");
    }
    call.argsFrom(2).forEach(value -> insert(array, array.lastInserted() + 1, value));
    call.db().changed(call.key(), array, INSERTED);
    Indexes.reply(call.reply(), array.lastInserted());
  }

  private static void insert(ArrayValue array, long index, Bytes value) {
    array.set(index, value);
    array.setLastInserted(index);
  }

  private static void ring(Call call) {
    long size = Arguments.integer(call.arg(2), "invalid size");
    if (size <= 0) {
      throw error("size must be positive");
    }
    ArrayValue array = ArrayCommands.write(call);
    long length = array.length();
    boolean wrapped =
        array.lastInserted() != ArrayValue.NONE
            && Indexes.isBelow(array.lastInserted() + 1, length);
    if (Indexes.isBelow(size, length) || (wrapped && size != length)) {
      array = unwound(array, Indexes.lower(size, length), new Allowance(call));
    }
    for (Bytes value : call.argsFrom(3)) {
      insert(array, Long.remainderUnsigned(array.lastInserted() + 1, size), value);
    }
    call.db().changed(call.key(), array, RING_WRITTEN);
    call.reply().integer(array.lastInserted());
  }

  /** The newest elements, back to the first gap, oldest first from index 0. */
  private static ArrayValue unwound(ArrayValue array, long most, Meter meter) {
    long length = array.length();
    long index =
        array.lastInserted() == ArrayValue.NONE
            ? length - 1
            : Long.remainderUnsigned(array.lastInserted(), length);
    Deque<Bytes> kept = new ArrayDeque<>();
    for (Bytes value;
        kept.size() < most && (value = array.get(index)) != null;
        index = before(index, length)) {
      meter.require((long) Allowance.ITEM_BYTES + value.length());
      kept.addFirst(value);
    }
    ArrayValue ring = new ArrayValue();
    kept.forEach(value -> insert(ring, ring.count(), value));
    return ring;
  }

  private static long before(long index, long length) {
    return (index == 0 ? length : index) - 1;
  }

  private static void seek(Call call) {
    long index = Indexes.parseAny(call.arg(2));
    ArrayValue array = ArrayCommands.write(call);
    if (!array.isVoid()) {
      array.setLastInserted(index - 1);
      call.db().changed(call.key(), array, MOVED);
    }
    call.reply().flag(!array.isVoid());
  }

  private static void next(Call call) {
    long next = ArrayCommands.read(call).lastInserted() + 1;
    if (next == ArrayValue.NONE) {
      call.reply().nullBulk();
    } else {
      Indexes.reply(call.reply(), next);
    }
  }

  private static void lastItems(Call call) {
    long wanted = Arguments.integer(call.arg(2), "invalid COUNT");
    if (wanted <= 0) {
      call.reply().array(0);
      return;
    } else if (call.size() > 4) {
      throw CommandException.arity(call.command());
    }
    Options options = Options.of(call, 3);
    boolean newestFirst = options.take("rev");
    options.expectEnd();
    ArrayValue array = ArrayCommands.read(call);
    long count = Math.min(wanted, array.count());
    Allowance.reserveItems(call, count / 8);
    long[] indexes = new long[(int) count];
    long index =
        array.lastInserted() == ArrayValue.NONE ? array.length() - 1 : array.lastInserted();
    for (int i = 0; i < indexes.length; i++, index = before(index, array.length())) {
      indexes[newestFirst ? i : indexes.length - 1 - i] = index;
    }
    call.reply().array(count);
    for (long each : indexes) {
      call.reply().bulkOrNull(array.get(each));
    }
  }
}
