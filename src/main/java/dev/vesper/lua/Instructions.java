package dev.vesper.lua;

import dev.vesper.lua.Closure.Cell;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What each {@link Op} does, for the interpreter and for translations alike. Each method has its
 * plain case, and leaves the rest to {@link Operators}, so that the JIT can inline it.
 *
 * <p>Unless it says otherwise, one that returns a boolean tells whether the frame goes on. It does
 * not if another is now on top, or if the budget is spent.
 */
final class Instructions {
  /** What a comparison decides. It waits if a metamethod has to be asked. */
  static final int JUMPS = 1;

  static final int STAYS = 0;
  static final int WAITS = -1;

  /** Up to this depth a callee runs within the instruction that calls it, on the Java stack. */
  private static final int DEEPEST_NESTED = 48;

  private final Machine machine;
  private final Operators operators;
  private final Interpreter interpreter;
  private final int[] hints = new int[LuaTable.HINTS];

  Instructions(Machine machine, Operators operators, Interpreter interpreter) {
    this.machine = machine;
    this.operators = operators;
    this.interpreter = interpreter;
  }

  void move(Frame frame, int target, int source) {
    if (source < 0) {
      frame.set(target, frame.value(source));
    } else {
      frame.thread.move(frame.base + target, frame.base + source);
    }
  }

  void newCell(Frame frame, int register) {
    frame.set(register, new Cell(frame.value(register)));
  }

  void getCell(Frame frame, int target, int cell) {
    frame.take(target, frame.cell(cell).value);
  }

  void setCell(Frame frame, int cell, int value) {
    frame.cell(cell).value = frame.value(value);
  }

  void getUpvalue(Frame frame, int target, int upvalue) {
    frame.take(target, frame.function().upvalues[upvalue].value);
  }

  void setUpvalue(Frame frame, int upvalue, int value) {
    frame.function().upvalues[upvalue].value = frame.value(value);
  }

  boolean getGlobal(Frame frame, int target, String name) {
    return getField(frame, target, frame.function().environment, name);
  }

  boolean setGlobal(Frame frame, int name, int value) {
    return assign(frame.function().environment, frame.name(name), frame.value(value));
  }

  /** {@link #get} with a key that is a constant string. */
  boolean getNamed(Frame frame, int target, int owner, String name) {
    return frame.peek(owner) instanceof LuaTable table
        ? getField(frame, target, table, name)
        : index(frame, target, frame.value(owner), name);
  }

  private boolean getField(Frame frame, int target, LuaTable table, String name) {
    Object value = table.field(name, hints);
    if (value == null) {
      return index(frame, target, table, name);
    }
    frame.take(target, value);
    return true;
  }

  boolean get(Frame frame, int target, int owner, int key) {
    return getAt(frame, target, owner, key, frame.index(key));
  }

  /** With the key's {@link Frame#index} at hand. */
  boolean getAt(Frame frame, int target, int owner, int key, int index) {
    if (frame.peek(owner) instanceof LuaTable table) {
      Object value = index > 0 ? table.item(index) : table.get(frame.value(key));
      if (value != null || table.metatable() == null) {
        frame.take(target, value);
        return true;
      }
    }
    return index(frame, target, frame.value(owner), frame.value(key));
  }

  boolean method(Frame frame, int target, int owner, String name) {
    Object self = frame.value(owner);
    frame.set(target + 1, self);
    Object method = self instanceof String ? machine.stringMethods().field(name, hints) : null;
    frame.set(target, method);
    return method != null || index(frame, target, self, name);
  }

  private boolean index(Frame frame, int target, @Nullable Object owner, @Nullable Object key) {
    return store(frame, target, operators.index(owner, key));
  }

  boolean set(Frame frame, int owner, int key, int value) {
    return setAt(frame, owner, key, value, frame.index(key));
  }

  boolean setAt(Frame frame, int owner, int key, int value, int index) {
    if (frame.peek(owner) instanceof LuaTable table && table.isPlain()) {
      if (index > 0) {
        table.setItem(index, frame.value(value));
      } else {
        table.set(frame.value(key), frame.value(value));
      }
      return true;
    }
    return assign(frame.value(owner), frame.value(key), frame.value(value));
  }

  private boolean assign(@Nullable Object owner, @Nullable Object key, @Nullable Object value) {
    Request request = operators.assign(owner, key, value);
    if (request != null) {
      machine.deliver(request, 0, 0, true);
    }
    return request == null;
  }

  void newTable(Frame frame, int target, int items, int fields) {
    frame.set(target, new LuaTable(items, fields));
  }

  boolean setList(Frame frame, int owner, int given, int firstIndex) {
    LuaTable table = (LuaTable) Objects.requireNonNull(frame.peek(owner));
    int count = frame.count(owner + 1, given);
    table.reserveItems(firstIndex + count - 1);
    for (int i = 0; i < count; i++) {
      table.setItem(firstIndex + i, frame.value(owner + 1 + i));
    }
    return true;
  }

  boolean arithmetic(Frame frame, int op, int target, int left, int right) {
    if (frame.isNumber(left) && frame.isNumber(right)) {
      frame.setNumber(target, Operators.calculate(op, frame.number(left), frame.number(right)));
      return true;
    }
    return store(frame, target, operators.arithmetic(op, frame.value(left), frame.value(right)));
  }

  void not(Frame frame, int target, int operand) {
    frame.set(target, !frame.isTrue(operand));
  }

  boolean length(Frame frame, int target, int operand) {
    Object value = frame.peek(operand);
    if (value instanceof LuaTable table) {
      frame.setNumber(target, table.length());
    } else if (value instanceof String text) {
      frame.setNumber(target, text.length());
    } else {
      return store(frame, target, operators.length(frame.value(operand)));
    }
    return true;
  }

  boolean concat(Frame frame, int target, int first, int described) {
    Origin[] origins = (Origin[]) Objects.requireNonNull(frame.peek(described));
    return store(frame, target, operators.concat(frame.base + first, origins.length, origins));
  }

  /** Takes an operator's result, or its request for a metamethod that will give it. */
  private boolean store(Frame frame, int target, @Nullable Object outcome) {
    if (outcome instanceof Request.Invoke) {
      machine.deliver(outcome, frame.base + target, 1, true);
      return false;
    }
    frame.set(target, outcome);
    return true;
  }

  int compare(Frame frame, int op, int target, int left, int right) {
    boolean jumpsIf = Op.jumpsIfTrue(op);
    if (frame.isNumber(left) && frame.isNumber(right)) {
      return Operators.holds(op, frame.number(left), frame.number(right)) == jumpsIf
          ? JUMPS
          : STAYS;
    }
    Object test = operators.compare(op, frame.value(left), frame.value(right));
    if (test instanceof Boolean holds) {
      return holds == jumpsIf ? JUMPS : STAYS;
    }
    jumpLater((Request.Invoke) test, jumpsIf, frame, target);
    return WAITS;
  }

  private void jumpLater(Request.Invoke test, boolean jumpsIf, Frame frame, int target) {
    Continuation jump =
        results -> {
          if (Values.isTrue(test.then().resume(results)) == jumpsIf) {
            frame.pc = target;
          }
          return null;
        };
    machine.deliver(Request.call(test.function(), jump, test.arguments()), 0, 0, true);
  }

  /** Pays for another turn of a loop. */
  boolean pay(int steps) {
    machine.fuel -= steps;
    return machine.fuel > 0;
  }

  void startCounting(Frame frame, int state) {
    double start = loopNumber(frame, state, "initial value");
    frame.setNumber(state + 1, loopNumber(frame, state + 1, "limit"));
    double step = loopNumber(frame, state + 2, "step");
    frame.setNumber(state + 2, step);
    frame.setNumber(state, start - step);
  }

  private static double loopNumber(Frame frame, int register, String role) {
    if (frame.isNumber(register)) {
      return frame.number(register);
    }
    Double number = Values.toNumber(frame.value(register));
    if (number == null) {
      throw new LuaError("'for' " + role + " must be a number");
    }
    return number;
  }

  /** Whether the loop has another turn. No script can reach its state, so that stays unboxed. */
  boolean count(Frame frame, int state) {
    double[] numbers = frame.thread.numbers;
    int at = frame.base + state;
    double step = numbers[at + 2];
    double next = numbers[at] + step;
    numbers[at] = next;
    frame.setNumber(state + 3, next);
    return isWithin(next, numbers[at + 1], step);
  }

  static boolean isWithin(double counter, double limit, double step) {
    return step > 0 ? counter <= limit : counter >= limit;
  }

  boolean iterate(Frame frame, int state, int wanted) {
    if (wanted <= 2
        && frame.peek(state) instanceof Builtin iterator
        && iterator.body instanceof Traversal traversal
        && frame.peek(state + 1) instanceof LuaTable table
        && traversal.step(machine, frame, table, state + 2)) {
      return true;
    }
    frame.thread.moveAll(frame.base + state + 3, frame.base + state, 3, 3);
    return call(frame, state + 3, 2, wanted);
  }

  /** Whether the loop has another turn. */
  boolean hasMore(Frame frame, int state) {
    move(frame, state + 2, state + 3);
    return frame.peek(state + 3) != null;
  }

  boolean call(Frame frame, int function, int given, int wanted) {
    machine.call(frame.base + function, frame.count(function + 1, given), wanted);
    return finishCall(frame);
  }

  /** Begins a call, and gives the callee's translation if the caller may run that at once. */
  @Nullable Translation enter(Frame frame, int function, int given, int wanted) {
    int at = frame.base + function;
    int count = frame.count(function + 1, given);
    if (frame.peek(function) instanceof Closure closure) {
      machine.push(closure, at, count, at, wanted);
      return frame.depth < DEEPEST_NESTED && machine.fuel > 0
          ? closure.prototype.translationAt(0)
          : null;
    }
    machine.call(at, count, wanted);
    return null;
  }

  Frame top(Frame frame) {
    return frame.thread.frame;
  }

  /** Takes what a translation has returned. */
  void interpretIf(boolean handedOver) {
    if (handedOver) {
      interpreter.interpret(machine.thread.frame);
    }
  }

  /** Runs what is left of a call that has begun, as far as that can be done here. */
  boolean finishCall(Frame frame) {
    if (frame.thread.frame != frame && frame.depth < DEEPEST_NESTED) {
      machine.runAbove(frame.depth);
    }
    return goesOn(frame);
  }

  /** The code of the function, if that is a builtin. */
  Builtin.@Nullable Body builtin(Frame frame, int function) {
    return frame.peek(function) instanceof Builtin builtin ? builtin.body : null;
  }

  Args arguments(Frame frame, int function, int given) {
    return machine.arguments(frame.base + function, frame.count(function + 1, given));
  }

  boolean results(@Nullable Object outcome, Frame frame, int function, int wanted) {
    if (wanted == 1 && outcome instanceof Double number) {
      frame.setNumber(function, number);
    } else {
      machine.deliver(outcome, frame.base + function, wanted, false);
    }
    return goesOn(frame);
  }

  private boolean goesOn(Frame frame) {
    return frame.thread.frame == frame && machine.fuel > 0;
  }

  boolean tailCall(Frame frame, int function, int given) {
    if (!(frame.peek(function) instanceof Closure callee)) {
      return call(frame, function, given, Op.ALL);
    }
    Coroutine thread = frame.thread;
    int count = frame.count(function + 1, given);
    thread.moveAll(frame.base - 1, frame.base + function, count + 1, count + 1);
    thread.frame = Objects.requireNonNull(frame.caller);
    machine.push(callee, frame.base - 1, count, frame.slot, frame.wanted);
    thread.frame.tailCalled = true;
    return false;
  }

  boolean exit(Frame frame, int first, int given) {
    Coroutine thread = frame.thread;
    if (given == 1 && frame.wanted == 1) {
      thread.move(frame.slot, frame.base + first);
    } else {
      thread.moveAll(frame.slot, frame.base + first, frame.count(first, given), frame.wanted);
    }
    thread.frame = Objects.requireNonNull(frame.caller);
    return false;
  }

  void closure(Frame frame, int target, int constant) {
    Closure outer = frame.function();
    Prototype prototype = (Prototype) Objects.requireNonNull(frame.peek(constant));
    Cell[] upvalues = new Cell[prototype.captures.length];
    for (int i = 0; i < upvalues.length; i++) {
      int from = prototype.captures[i];
      upvalues[i] = from >= 0 ? frame.cell(from) : outer.upvalues[~from];
    }
    frame.set(target, new Closure(prototype, upvalues, outer.environment));
  }

  boolean varargs(Frame frame, int target, int wanted) {
    machine.deliver(
        frame.varargs == null ? Values.of() : frame.varargs, frame.base + target, wanted, false);
    return true;
  }

  void varargsTable(Frame frame, int target) {
    @Nullable Object[] varargs = frame.varargs == null ? Values.of() : frame.varargs;
    LuaTable table = LuaTable.of(varargs.clone());
    table.set("n", (double) varargs.length);
    frame.set(target, table);
  }
}
