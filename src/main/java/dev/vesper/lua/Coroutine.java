package dev.vesper.lua;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A stack of values and of frames. A script's main line is one too. */
public final class Coroutine extends Reference {
  /** In lower case, what {@code coroutine.status} says. */
  public enum State {
    SUSPENDED,
    RUNNING,
    NORMAL,
    DEAD
  }

  private static final int FIRST_SIZE = 32;
  private static final int LARGEST_KEPT = 1024;

  private final Frame bottom = new Frame();
  @Nullable Object[] stack = new Object[FIRST_SIZE];
  Frame frame = bottom;

  /** The end of the last list of values whose length the code does not know. */
  int top;

  State state = State.SUSPENDED;
  @Nullable Coroutine resumer;

  /** How many builtins wait in the coroutines that resumed this one. */
  int builtinsOutside;

  /** Nothing was ever stored from here on. */
  private int used = 1;

  Coroutine() {}

  public Coroutine(Closure body) {
    stack[0] = body;
  }

  public State state() {
    return state;
  }

  void ensure(int size) {
    if (size > used) {
      used = size;
      if (size > stack.length) {
        stack = Arrays.copyOf(stack, Math.max(size, stack.length * 2));
      }
    }
  }

  /** Copies values to a slot, cut or padded with nil to the number wanted. */
  void store(@Nullable Object[] values, int from, int count, int slot, int wanted) {
    int total = wanted == Op.ALL ? count : wanted;
    ensure(slot + total);
    for (int i = 0; i < total; i++) {
      stack[slot + i] = i < count ? values[from + i] : null;
    }
    top = slot + total;
  }

  /** Gives the waiting builtin the results of its request. */
  void answer(@Nullable Object[] values) {
    store(values, 0, values.length, frame.base, Op.ALL);
  }

  @Nullable Object[] results() {
    return Arrays.copyOfRange(stack, frame.base, top);
  }

  /** Lets go of the values that ended calls have left, and returns how many places that took. */
  int sweep() {
    Arrays.fill(stack, frame.end(), used, null);
    return used - frame.end();
  }

  void clear() {
    frame = bottom;
    if (stack.length > LARGEST_KEPT) {
      stack = new Object[FIRST_SIZE];
    } else {
      sweep();
    }
    used = 1;
    top = 0;
  }

  @Override
  String type() {
    return "thread";
  }

  @Override
  long weigh(Memory memory) {
    long size = 128 + 4L * stack.length;
    memory.visit(resumer);
    memory.visitAll(stack, Math.min(used, Math.max(frame.end(), top) + 1));
    for (Frame each = frame; each != null; each = each.caller) {
      size += 64;
      memory.visit(each.closure);
      if (each.varargs != null) {
        size += 4L * each.varargs.length;
        memory.visitAll(each.varargs, each.varargs.length);
      }
    }
    return size;
  }
}
