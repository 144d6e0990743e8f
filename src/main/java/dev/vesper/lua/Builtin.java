package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/** A function written in Java. */
public final class Builtin extends LuaFunction {
  /** The code of a builtin. It never runs Lua itself, but asks the machine to. */
  @FunctionalInterface
  public interface Body {
    /** Returns one value, an array of values, or a {@link Request}. */
    @Nullable Object call(Args args);
  }

  final Body body;
  private final @Nullable Object held;

  public Builtin(Body body) {
    this(body, null);
  }

  /** With a value that the body keeps alive, so that it counts as the script's memory. */
  public Builtin(Body body, @Nullable Object held) {
    this.body = body;
    this.held = held;
  }

  @Override
  long weigh(Memory memory) {
    memory.visit(held);
    return 96;
  }
}
