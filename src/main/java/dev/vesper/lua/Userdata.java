package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/** An opaque value: {@code cjson.null}, or what {@code newproxy} makes. */
public final class Userdata extends Reference {
  private final @Nullable LuaTable metatable;
  private final boolean isNull;

  private Userdata(@Nullable LuaTable metatable, boolean isNull) {
    this.metatable = metatable;
    this.isNull = isNull;
  }

  public static Userdata proxy(@Nullable LuaTable metatable) {
    return new Userdata(metatable, false);
  }

  public static Userdata nullPointer() {
    return new Userdata(null, true);
  }

  @Nullable LuaTable metatable() {
    return metatable;
  }

  @Override
  String type() {
    return "userdata";
  }

  @Override
  long weigh(Memory memory) {
    memory.visit(metatable);
    return 24;
  }

  @Override
  public String toString() {
    return isNull ? "userdata: (nil)" : super.toString();
  }
}
