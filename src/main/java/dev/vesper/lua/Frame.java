package dev.vesper.lua;

import dev.vesper.lua.Closure.Cell;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One call under way: a closure that runs, or a builtin that waits for its request. A closure's
 * instructions reach their operands, which are registers or constants as in {@link Op}, through it.
 */
final class Frame {
  static final int NO_INDEX = -1;

  private static final Object[] NO_CONSTANTS = {};

  final Coroutine thread;
  final @Nullable Frame caller;
  @Nullable Closure closure;
  private @Nullable Object[] constants = NO_CONSTANTS;

  /** The first register, or where a request's results arrive. */
  int base;

  /** Where the results go, and how many are wanted there. */
  int slot;

  int wanted;
  final int depth;

  /** How many builtins wait in this frame and its callers. */
  int builtins;

  int pc;
  @Nullable Object @Nullable [] varargs;
  boolean tailCalled;

  @Nullable Request request;
  boolean requestStarted;

  /** It waits for a metamethod on behalf of an instruction, so scripts do not see it as a level. */
  boolean hidden;

  /** The frame of this one's last call, which its next call uses again. */
  private @Nullable Frame callee;

  /** Without a caller, it is the bottom of the thread's stack. */
  Frame(Coroutine thread, @Nullable Frame caller) {
    this.thread = thread;
    this.caller = caller;
    this.depth = caller == null ? 0 : caller.depth + 1;
  }

  /** The frame for a call from this one: of a closure, or else of a builtin that waits. */
  Frame open(@Nullable Closure function, int first, int results, int count) {
    if (callee == null) {
      callee = new Frame(thread, this);
    }
    callee.prepare(function, first, results, count);
    callee.builtins = builtins + (function == null ? 1 : 0);
    return callee;
  }

  private void prepare(@Nullable Closure function, int first, int results, int count) {
    // To test is cheaper than to store a reference.
    if (closure != function) {
      closure = function;
      constants = function == null ? NO_CONSTANTS : function.prototype.constants;
    }
    if (varargs != null || request != null) {
      varargs = null;
      request = null;
      requestStarted = false;
      hidden = false;
    }
    base = first;
    slot = results;
    wanted = count;
    pc = 0;
    tailCalled = false;
  }

  /** Lets go of what ended calls have left above this frame. */
  void dropCallee() {
    callee = null;
  }

  Closure function() {
    return Objects.requireNonNull(closure);
  }

  @Nullable Object value(int operand) {
    return operand >= 0 ? thread.get(base + operand) : constants[~operand];
  }

  /** The value, unless it is a number. For finding out what it is without boxing it. */
  @Nullable Object peek(int operand) {
    return operand >= 0 ? thread.stack[base + operand] : constants[~operand];
  }

  boolean isTrue(int operand) {
    return Values.isTrue(peek(operand));
  }

  boolean isNumber(int operand) {
    return Coroutine.isNumber(peek(operand));
  }

  double number(int operand) {
    return operand >= 0 ? thread.number(base + operand) : (Double) constants[~operand];
  }

  /** The operand as an int that is not negative, or {@link #NO_INDEX}. */
  int index(int operand) {
    return isNumber(operand) ? asIndex(number(operand)) : NO_INDEX;
  }

  static int asIndex(double number) {
    int whole = (int) number;
    return whole == number && whole >= 0 ? whole : NO_INDEX;
  }

  String name(int constant) {
    return (String) Objects.requireNonNull(constants[~constant]);
  }

  Cell cell(int register) {
    return (Cell) Objects.requireNonNull(thread.stack[base + register]);
  }

  /** How many values an instruction is given from this register on. */
  int count(int first, int given) {
    return given == Op.ALL ? thread.top - base - first : given;
  }

  void set(int register, @Nullable Object value) {
    thread.stack[base + register] = value;
  }

  /** As {@link #set}. A number is taken out of its box, which spares the collector's barriers. */
  void take(int register, @Nullable Object value) {
    if (value instanceof Double number) {
      setNumber(register, number);
    } else {
      set(register, value);
    }
  }

  void setNumber(int register, double number) {
    thread.setNumber(base + register, number);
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
