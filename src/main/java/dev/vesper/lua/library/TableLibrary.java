package dev.vesper.lua.library;

import dev.vesper.lua.Args;
import dev.vesper.lua.Continuation;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaFunction;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Request;
import dev.vesper.lua.Values;
import org.jspecify.annotations.Nullable;

/** The {@code table} table. */
final class TableLibrary {
  private TableLibrary() {}

  static LuaTable open() {
    return new Library()
        .add("insert", TableLibrary::insert)
        .add("remove", TableLibrary::remove)
        .add("concat", TableLibrary::concat)
        .add("sort", Sort::start)
        .add("getn", args -> (double) args.table(1).length())
        .add("setn", TableLibrary::setLength)
        .add("maxn", TableLibrary::largestKey)
        .add("foreach", args -> forEach(args.table(1), args.function(2), null))
        .add("foreachi", TableLibrary::forEachItem)
        .table();
  }

  private static @Nullable Object insert(Args args) {
    LuaTable table = args.table(1);
    if (args.count() != 2 && args.count() != 3) {
      throw new LuaError("wrong number of arguments to 'insert'");
    }
    int end = table.length() + 1;
    int position = args.count() == 2 ? end : args.integer(2);
    table.checkWritable();
    return shiftUp(args.machine(), table, end, position, args.get(args.count()));
  }

  /** The position may be far below zero, so this can be long even for a small table. */
  private static Object shiftUp(
      Machine machine, LuaTable table, int end, int position, @Nullable Object value) {
    for (int i = end; i > position; i--) {
      if (i < end && machine.isSpent()) {
        int reached = i;
        return new Request.Pause(none -> shiftUp(machine, table, reached, position, value));
      }
      table.setItem(i, table.item(i - 1));
      machine.spend(1);
    }
    table.setItem(position, value);
    return Values.of();
  }

  private static @Nullable Object remove(Args args) {
    LuaTable table = args.table(1);
    int last = table.length();
    int position = args.integer(2, last);
    if (position < 1 || position > last) {
      return Values.of();
    }
    table.checkWritable();
    Object removed = table.item(position);
    return shiftDown(args.machine(), table, position, last, removed);
  }

  private static @Nullable Object shiftDown(
      Machine machine, LuaTable table, int position, int last, @Nullable Object removed) {
    for (int i = position; i < last; i++) {
      if (i > position && machine.isSpent()) {
        int reached = i;
        return new Request.Pause(none -> shiftDown(machine, table, reached, last, removed));
      }
      table.setItem(i, table.item(i + 1));
      machine.spend(1);
    }
    table.setItem(last, null);
    return removed;
  }

  private static Object concat(Args args) {
    String separator = args.string(2, "");
    LuaTable table = args.table(1);
    int first = args.integer(3, 1);
    int last = args.integer(4, table.length());
    StringBuilder text = new StringBuilder();
    for (long i = first; i <= last; i++) {
      Object item = table.item((int) i);
      String piece = Values.toText(item);
      if (piece == null) {
        throw new LuaError(
            "invalid value (" + Values.typeOf(item) + ") at index " + i + " in table for 'concat'");
      }
      args.machine().checkLength((long) text.length() + piece.length() + separator.length());
      args.machine().spend(1);
      text.append(piece);
      if (i < last) {
        text.append(separator);
      }
    }
    return args.machine().finish(text);
  }

  private static Object setLength(Args args) {
    args.table(1);
    throw new LuaError("'setn' is obsolete");
  }

  private static Object largestKey(Args args) {
    LuaTable table = args.table(1);
    args.machine().spend(table.positions());
    double largest = 0;
    for (int at = table.next(0); at >= 0; at = table.next(at + 1)) {
      if (table.keyAt(at) instanceof Double key && key > largest) {
        largest = key;
      }
    }
    return largest;
  }

  private static Object forEach(LuaTable table, LuaFunction visitor, @Nullable Object after) {
    int at = table.next(table.positionAfter(after));
    if (at < 0) {
      return Values.of();
    }
    Object key = table.keyAt(at);
    Continuation then =
        results -> Values.first(results) != null ? results[0] : forEach(table, visitor, key);
    return Request.call(visitor, then, key, table.valueAt(at));
  }

  private static Object forEachItem(Args args) {
    return forEachItem(args.table(1), args.function(2), 1, args.table(1).length());
  }

  private static Object forEachItem(LuaTable table, LuaFunction visitor, int index, int last) {
    if (index > last) {
      return Values.of();
    }
    Continuation then =
        results ->
            Values.first(results) != null
                ? results[0]
                : forEachItem(table, visitor, index + 1, last);
    return Request.call(visitor, then, (double) index, table.item(index));
  }
}
