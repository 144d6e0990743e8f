package dev.vesper.lua;

/** A function, written in Lua or in Java. */
public abstract sealed class LuaFunction extends Reference permits Closure, Builtin {
  LuaFunction() {}

  @Override
  final String type() {
    return "function";
  }
}
