package dev.vesper.command.array;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.array.ArrayValue;
import java.util.Arrays;

/** Commands that read and write an array by index. */
public final class ArrayCommands {
  private static final KeyEvent SET = KeyEvent.of(ArrayValue.TYPE, "arset");
  private static final KeyEvent MANY_SET = KeyEvent.of(ArrayValue.TYPE, "armset");
  private static final KeyEvent DELETED = KeyEvent.of(ArrayValue.TYPE, "ardel");
  private static final KeyEvent RANGE_DELETED = KeyEvent.of(ArrayValue.TYPE, "ardelrange");
  private static final int LONGEST_RANGE = 1_000_000;

  private ArrayCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("array", Category.ARRAY);
    family
        .add("arset key index value [value ...]", -4, WRITE, DENYOOM, FAST)
        .key(1, UPDATES)
        .runs(ArrayCommands::set, "Sets elements from an index on.");
    family
        .add("armset key index value [index value ...]", -4, WRITE, DENYOOM, FAST)
        .key(1, UPDATES)
        .runs(ArrayCommands::multiSet, "Sets elements at any indexes.");
    family
        .add("ardel key index [index ...]", -3, WRITE, FAST)
        .key(1, DELETES)
        .runs(call -> delete(call, 1, DELETED), "Removes elements.");
    family
        .add("ardelrange key start end [start end ...]", -4, WRITE)
        .key(1, DELETES)
        .runs(call -> delete(call, 2, RANGE_DELETED), "Removes the elements in ranges.");
    family
        .add("arget key index", 3, READONLY, FAST)
        .key(1, READS)
        .runs(ArrayCommands::get, "Returns an element.");
    family
        .add("armget key index [index ...]", -3, READONLY, FAST)
        .key(1, READS)
        .runs(ArrayCommands::multiGet, "Returns elements.");
    family
        .add("argetrange key start end", 4, READONLY)
        .key(1, READS)
        .runs(
            ArrayCommands::getRange, "Returns each place in a range, with null for an empty one.");
    family
        .add("arcount key", 2, READONLY, FAST)
        .key(1, READS)
        .runs(
            call -> call.reply().integer(read(call).count()),
            "Returns how many elements an array has.");
    family
        .add("arlen key", 2, READONLY, FAST)
        .key(1, READS)
        .runs(
            call -> Indexes.reply(call.reply(), read(call).length()),
            "Returns the highest index in use, plus one.");
    CursorCommands.register(family);
    ArraySearch.register(family);
    ArrayAggregate.register(family);
    ArrayInfo.register(family);
  }

  static ArrayValue read(Call call) {
    ArrayValue array = call.db().read(call.key(), ArrayValue.class);
    return array == null ? new ArrayValue() : array;
  }

  static ArrayValue write(Call call) {
    return call.db().write(call.key(), ArrayValue.class, ArrayValue::new);
  }

  /** The indexes at every so many words after the key. */
  private static long[] indexes(Call call, int stride) {
    long[] indexes = new long[(call.size() - 2) / stride];
    Arrays.setAll(indexes, i -> Indexes.parse(call.arg(2 + i * stride)));
    return indexes;
  }

  private static void requireGroupsOf(int words, Call call) {
    if (call.size() % words != 0) {
      throw CommandException.arity(call.command());
    }
  }

  private static void set(Call call) {
    long index = Indexes.parse(call.arg(2));
    if (!Indexes.fit(index, call.size() - 3)) {
      throw error("array index overflow");
    }
    ArrayValue array = write(call);
    long before = array.count();
    for (Bytes value : call.argsFrom(3)) {
      array.set(index++, value);
    }
    call.db().changed(call.key(), array, SET);
    call.reply().integer(array.count() - before);
  }

  private static void multiSet(Call call) {
    requireGroupsOf(2, call);
    long[] indexes = indexes(call, 2);
    ArrayValue array = write(call);
    long before = array.count();
    for (int i = 0; i < indexes.length; i++) {
      array.set(indexes[i], call.arg(3 + 2 * i));
    }
    call.db().changed(call.key(), array, MANY_SET);
    call.reply().integer(array.count() - before);
  }

  private static void delete(Call call, int wordsPerRange, KeyEvent event) {
    requireGroupsOf(wordsPerRange, call);
    long[] ends = indexes(call, 1);
    ArrayValue array = write(call);
    long removed = 0;
    for (int i = 0; i < ends.length; i += wordsPerRange) {
      long other = ends[i + wordsPerRange - 1];
      removed += array.remove(Indexes.lower(ends[i], other), Indexes.higher(ends[i], other));
    }
    if (removed > 0) {
      call.db().changed(call.key(), array, event);
    }
    call.reply().integer(removed);
  }

  private static void get(Call call) {
    ArrayValue array = read(call);
    call.reply().bulkOrNull(array.get(Indexes.parse(call.arg(2))));
  }

  private static void multiGet(Call call) {
    ArrayValue array = read(call);
    long[] indexes = indexes(call, 1);
    call.reply().array(indexes.length);
    for (long index : indexes) {
      call.reply().bulkOrNull(array.get(index));
    }
  }

  private static void getRange(Call call) {
    long first = Indexes.parse(call.arg(2));
    long last = Indexes.parse(call.arg(3));
    ArrayValue array = read(call);
    int step = Indexes.isBelow(last, first) ? -1 : 1;
    long places = step * (last - first) + 1;
    if (Indexes.isBelow(LONGEST_RANGE, places)) {
      throw error("range exceeds maximum of " + LONGEST_RANGE + " items");
    }
    call.reply().array(places);
    long next = first;
    for (ArrayValue.Element element : array.range(first, last)) {
      for (; next != element.index(); next += step) {
        call.reply().nullBulk();
      }
      call.reply().bulk(element.value());
      next += step;
    }
    for (; next != last + step; next += step) {
      call.reply().nullBulk();
    }
  }
}
