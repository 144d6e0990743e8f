package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/** The iterators of {@code pairs} and {@code ipairs}. A loop steps them without making a call. */
public enum Traversal implements Builtin.Body {
  ENTRIES {
    @Override
    public @Nullable Object call(Args args) {
      LuaTable table = args.table(1);
      int at = next(args.machine(), table, table.positionAfter(args.get(2)));
      return at < 0 ? null : Values.of(table.keyAt(at), table.valueAt(at));
    }
  },

  ITEMS {
    @Override
    public Object call(Args args) {
      int index = args.integer(2) + 1;
      Object value = args.table(1).item(index);
      return value == null ? Values.of() : Values.of((double) index, value);
    }
  };

  /**
   * Takes the key in this register, and puts the next key and its value in the two that follow.
   * False if that needs a call after all.
   */
  boolean step(Machine machine, Frame frame, LuaTable table, int key) {
    int index = frame.index(key);
    if (this == ENTRIES) {
      int from = table.hasItemRoom(index) ? index : table.positionAfter(frame.value(key));
      int at = next(machine, table, from);
      if (table.hasItemRoom(at + 1)) {
        frame.setNumber(key + 1, at + 1.0);
      } else {
        frame.set(key + 1, at < 0 ? null : table.keyAt(at));
      }
      frame.set(key + 2, at < 0 ? null : table.valueAt(at));
      return true;
    } else if (index == Frame.NO_INDEX) {
      return false;
    }
    Object value = table.item(index + 1);
    if (value == null) {
      frame.set(key + 1, null);
    } else {
      frame.setNumber(key + 1, index + 1);
    }
    frame.set(key + 2, value);
    return true;
  }

  private static int next(Machine machine, LuaTable table, int from) {
    int at = table.next(from);
    machine.scan(4L * ((at < 0 ? table.positions() : at) - from));
    return at;
  }
}
