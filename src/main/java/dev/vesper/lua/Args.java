package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/**
 * The arguments of the running builtin, counted from 1. It is a view of the stack that the next
 * call reuses, so a {@link Continuation} must not keep it.
 */
public final class Args {
  private final Machine machine;
  private int before;
  private int count;

  Args(Machine machine) {
    this.machine = machine;
  }

  Args after(int function, int size) {
    before = function;
    count = size;
    return this;
  }

  public Machine machine() {
    return machine;
  }

  public int count() {
    return count;
  }

  /** Nil if it is missing. */
  public @Nullable Object get(int position) {
    return position <= count ? machine.thread.get(before + position) : null;
  }

  /** A copy of those from this position on. */
  public @Nullable Object[] from(int position) {
    return position > count
        ? Values.of()
        : machine.thread.copy(before + position, before + count + 1);
  }

  /** Any value, nil too, that is there. */
  public @Nullable Object any(int position) {
    check(position <= count, position, "value expected");
    return get(position);
  }

  public boolean isNumber(int position) {
    return Coroutine.isNumber(peek(position));
  }

  public double number(int position) {
    return isNumber(position) ? machine.thread.number(before + position) : parse(position);
  }

  private double parse(int position) {
    Object value = get(position);
    if (value instanceof String text) {
      machine.scan(text.length());
    }
    Double number = Values.toNumber(value);
    if (number == null) {
      throw expected(position, "number");
    }
    return number;
  }

  public long whole(int position) {
    return Numbers.toLong(number(position));
  }

  public long whole(int position, long otherwise) {
    return peek(position) == null ? otherwise : whole(position);
  }

  public int integer(int position) {
    return (int) whole(position);
  }

  public int integer(int position, int otherwise) {
    return (int) whole(position, otherwise);
  }

  public String string(int position) {
    if (peek(position) instanceof String text) {
      return text;
    } else if (!isNumber(position)) {
      throw expected(position, "string");
    }
    return Numbers.format(number(position));
  }

  public String string(int position, String otherwise) {
    return peek(position) == null ? otherwise : string(position);
  }

  public LuaTable table(int position) {
    if (peek(position) instanceof LuaTable table) {
      return table;
    }
    throw expected(position, "table");
  }

  public LuaFunction function(int position) {
    if (peek(position) instanceof LuaFunction function) {
      return function;
    }
    throw expected(position, "function");
  }

  public void check(boolean condition, int position, String problem) {
    if (!condition) {
      throw LuaError.badArgument(position, problem);
    }
  }

  private @Nullable Object peek(int position) {
    return position <= count ? machine.thread.stack[before + position] : null;
  }

  private LuaError expected(int position, String type) {
    String found = position > count ? "no value" : Values.typeOf(get(position));
    return LuaError.badArgument(position, type + " expected, got " + found);
  }
}
