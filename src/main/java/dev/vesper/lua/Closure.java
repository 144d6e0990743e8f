package dev.vesper.lua;

import dev.vesper.bytes.Bytes;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A function written in Lua, with the variables that it captured and its table of globals. */
public final class Closure extends LuaFunction {
  /** A local variable that a closure has captured. Its register holds the cell, not the value. */
  static final class Cell extends Reference {
    @Nullable Object value;

    Cell(@Nullable Object value) {
      this.value = value;
    }

    @Override
    String type() {
      return "upvalue";
    }

    @Override
    long weigh(Memory memory) {
      memory.visit(value);
      return 24;
    }
  }

  private static final Cell[] NO_UPVALUES = {};

  final Prototype prototype;
  final Cell[] upvalues;
  LuaTable environment;

  /** A whole chunk. */
  public Closure(Prototype prototype, LuaTable environment) {
    this(prototype, NO_UPVALUES, environment);
  }

  Closure(Prototype prototype, Cell[] upvalues, LuaTable environment) {
    this.prototype = prototype;
    this.upvalues = upvalues;
    this.environment = environment;
  }

  public LuaTable environment() {
    return environment;
  }

  public void setEnvironment(LuaTable globals) {
    environment = globals;
  }

  /** The instructions as bytes. Nothing loads them: no source can begin with the escape. */
  public StringBuilder dump() {
    ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * prototype.code.length);
    bytes.asIntBuffer().put(prototype.code);
    return new StringBuilder("\033Lua").append(Bytes.wrap(bytes.array()));
  }

  @Override
  long weigh(Memory memory) {
    memory.visit(prototype);
    memory.visit(environment);
    memory.visitAll(upvalues, upvalues.length);
    return 48 + 4L * upvalues.length;
  }
}
