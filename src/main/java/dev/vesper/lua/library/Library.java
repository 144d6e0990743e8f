package dev.vesper.lua.library;

import dev.vesper.lua.Builtin;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import org.jspecify.annotations.Nullable;

/** A table of builtins that is being filled. */
public final class Library {
  private final LuaTable table;

  public Library() {
    this(new LuaTable());
  }

  private Library(LuaTable table) {
    this.table = table;
  }

  /** All the standard globals for a machine, not yet read-only. */
  public static LuaTable globals(Machine machine) {
    LuaTable strings = new StringLibrary().open(new Library(machine.stringMethods()));
    long opened = System.nanoTime();
    Library globals = BaseLibrary.open();
    return globals
        .value("_G", globals.table())
        .value("string", strings)
        .value("table", TableLibrary.open())
        .value("math", new MathLibrary().open())
        .value("coroutine", CoroutineLibrary.open())
        .value("os", new Library().add("clock", a -> (System.nanoTime() - opened) / 1e9).table())
        .value("bit", BitLibrary.open())
        .value("struct", StructLibrary.open())
        .value("cjson", JsonLibrary.shared())
        .value("cmsgpack", MessagePackLibrary.open())
        .table();
  }

  public Library add(String name, Builtin.Body body) {
    return value(name, new Builtin(body));
  }

  public Library value(String name, @Nullable Object value) {
    table.set(name, value);
    return this;
  }

  public LuaTable table() {
    return table;
  }
}
