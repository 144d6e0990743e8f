package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/** An error that a script can catch. The machine adds the place where it happened. */
public final class LuaError extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient @Nullable Object value;
  private final int level;
  private final int argument;

  private LuaError(@Nullable Object value, int level, int argument) {
    super(null, null, false, false);
    this.value = value;
    this.level = level;
    this.argument = argument;
  }

  /** A message, which will begin with the running line. */
  public LuaError(String message) {
    this(message, 1, 0);
  }

  /** A message, which will begin with the line that is running so many calls up. */
  public static LuaError atLevel(String message, int level) {
    return new LuaError(message, level, 0);
  }

  /** Any value, as it is. */
  public static LuaError of(@Nullable Object value) {
    return new LuaError(value, 0, 0);
  }

  /** A complaint about an argument of the running builtin, counted from 1. */
  public static LuaError badArgument(int position, String problem) {
    return new LuaError(problem, 1, position);
  }

  public static LuaError outOfMemory() {
    return of("not enough memory");
  }

  @Override
  public String getMessage() {
    return Values.describe(value);
  }

  /** The value that the script sees, if the error is raised in this frame. */
  @Nullable Object valueIn(Frame frame) {
    if (level <= 0) {
      return value;
    }
    Frame blamed = frame.atLevel(level);
    String place = blamed == null ? "" : blamed.place();
    return place + (argument == 0 ? getMessage() : complaint(frame.origin(0)));
  }

  private String complaint(@Nullable Origin callee) {
    String name = callee == null ? "?" : callee.name();
    int position = callee != null && callee.kind().equals("method") ? argument - 1 : argument;
    return position == 0
        ? "calling '" + name + "' on bad self (" + value + ")"
        : "bad argument #" + position + " to '" + name + "' (" + value + ")";
  }
}
