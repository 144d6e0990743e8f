package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/** One call under way: a closure that runs, or a builtin that waits for its request. */
final class Frame {
  final @Nullable Frame caller;
  final @Nullable Closure closure;

  /** The first register, or where a request's results arrive. */
  final int base;

  /** Where the results go, and how many are wanted there. */
  final int slot;

  final int wanted;
  final int depth;

  /** How many builtins wait in this frame and its callers. */
  final int builtins;

  int pc;
  @Nullable Object @Nullable [] varargs;
  boolean tailCalled;

  @Nullable Request request;
  boolean requestStarted;

  /** It waits for a metamethod on behalf of an instruction, so scripts do not see it as a level. */
  boolean hidden;

  /** The bottom of a coroutine's stack. */
  Frame() {
    this(null, null, 0, 0, 0);
  }

  Frame(@Nullable Frame caller, @Nullable Closure closure, int base, int slot, int wanted) {
    this.caller = caller;
    this.closure = closure;
    this.base = base;
    this.slot = slot;
    this.wanted = wanted;
    this.depth = caller == null ? 0 : caller.depth + 1;
    this.builtins = caller == null ? 0 : caller.builtins + (closure == null ? 1 : 0);
  }

  /** The first place on the stack that this frame does not need. */
  int end() {
    return closure == null ? base : base + closure.prototype.registers;
  }

  /** This frame is level 1. Null past the bottom, and for a level that a tail call has erased. */
  @Nullable Frame atLevel(int level) {
    int left = level;
    for (Frame frame = this; frame.caller != null; frame = frame.caller) {
      if (!frame.hidden && --left == 0) {
        return frame;
      } else if (frame.tailCalled && --left == 0) {
        return null;
      }
    }
    return null;
  }

  int line() {
    return closure == null ? 0 : closure.prototype.debug.lines()[instruction()];
  }

  /** What an error message begins with. */
  String place() {
    return closure == null ? "" : closure.prototype.debug.source().label() + ":" + line() + ": ";
  }

  /** Where operand 0 or 1 of the running instruction came from. */
  @Nullable Origin origin(int operand) {
    return closure == null ? null : closure.prototype.debug.origins()[2 * instruction() + operand];
  }

  private int instruction() {
    return Math.max(0, pc / Op.WIDTH - 1);
  }
}
