package dev.vesper.lua;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The loop over the instructions that {@link Op} describes. */
final class Interpreter {
  private static final Object[] NONE = {};

  private final Machine machine;
  private final Operators operators;

  Interpreter(Machine machine, Operators operators) {
    this.machine = machine;
    this.operators = operators;
  }

  /** Runs closures until a builtin's frame is on top or the budget is spent. */
  void run(Coroutine thread) {
    for (Frame frame = thread.frame; frame.closure != null; frame = thread.frame) {
      execute(thread, frame, frame.closure);
      if (machine.fuel <= 0) {
        return;
      }
    }
  }

  /** Runs one frame until another is on top or the budget is spent. */
  private void execute(Coroutine thread, Frame frame, Closure closure) {
    int[] code = closure.prototype.code;
    @Nullable Object[] constants = closure.prototype.constants;
    @Nullable Object[] stack = thread.stack;
    int base = frame.base;
    int pc = frame.pc;
    while (true) {
      int op = code[pc];
      int a = code[pc + 1];
      int b = code[pc + 2];
      int c = code[pc + 3];
      pc += Op.WIDTH;
      frame.pc = pc;
      // A plain case continues the loop. Any other leaves the value for R[a], or a request, here.
      Object outcome;
      switch (op) {
        case Op.MOVE -> {
          stack[base + a] = value(stack, base, constants, b);
          continue;
        }
        case Op.NEW_CELL -> outcome = new Cell(stack[base + a]);
        case Op.GET_CELL -> outcome = cell(stack[base + b]).value;
        case Op.SET_CELL -> {
          cell(stack[base + a]).value = value(stack, base, constants, b);
          continue;
        }
        case Op.GET_UPVALUE -> outcome = closure.upvalues[b].value;
        case Op.SET_UPVALUE -> {
          closure.upvalues[a].value = value(stack, base, constants, b);
          continue;
        }
        case Op.GET_GLOBAL -> outcome = index(closure.environment, constants[~b]);
        case Op.GET ->
            outcome = index(value(stack, base, constants, b), value(stack, base, constants, c));
        case Op.METHOD -> {
          Object self = value(stack, base, constants, b);
          stack[base + a + 1] = self;
          outcome = index(self, constants[~c]);
        }
        case Op.SET_GLOBAL -> {
          if (assign(closure.environment, constants[~a], value(stack, base, constants, b))) {
            continue;
          }
          return;
        }
        case Op.SET -> {
          Object key = value(stack, base, constants, b);
          if (assign(value(stack, base, constants, a), key, value(stack, base, constants, c))) {
            continue;
          }
          return;
        }
        case Op.NEW_TABLE -> outcome = new LuaTable(b, c);
        case Op.SET_LIST -> {
          setList(stack, base + a, count(thread, base + a + 1, b), c);
          continue;
        }
        case Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE, Op.MODULO, Op.POWER, Op.NEGATE -> {
          Object left = value(stack, base, constants, b);
          Object right = value(stack, base, constants, c);
          if (left instanceof Double x && right instanceof Double y) {
            stack[base + a] = op == Op.ADD ? x + y : Operators.calculate(op, x, y);
            continue;
          }
          outcome = operators.arithmetic(op, left, right);
        }
        case Op.NOT -> outcome = !Values.isTrue(value(stack, base, constants, b));
        case Op.LENGTH -> outcome = operators.length(value(stack, base, constants, b));
        case Op.CONCAT -> {
          Origin[] origins = (Origin[]) Objects.requireNonNull(constants[~c]);
          outcome = operators.concat(base + b, origins.length, origins);
        }
        case Op.JUMP -> {
          pc = a;
          continue;
        }
        case Op.IF, Op.UNLESS -> {
          pc = Values.isTrue(value(stack, base, constants, b)) == (op == Op.IF) ? a : pc;
          continue;
        }
        case Op.IF_EQUAL,
            Op.UNLESS_EQUAL,
            Op.IF_LESS,
            Op.UNLESS_LESS,
            Op.IF_AT_MOST,
            Op.UNLESS_AT_MOST -> {
          Object left = value(stack, base, constants, b);
          Object test = operators.compare(op, left, value(stack, base, constants, c));
          boolean jumpsIf = (op - Op.IF) % 2 == 0;
          if (test instanceof Boolean holds) {
            pc = holds == jumpsIf ? a : pc;
            continue;
          }
          jumpLater((Request.Invoke) test, jumpsIf, frame, a);
          return;
        }
        case Op.FOR_START -> {
          startCounting(stack, base + b);
          pc = a;
          continue;
        }
        case Op.LOOP, Op.FOR_LOOP, Op.ITERATE_LOOP -> {
          if (op == Op.LOOP
              || (op == Op.FOR_LOOP ? step(stack, base + b) : more(stack, base + b))) {
            machine.fuel -= (pc - a) / Op.WIDTH;
            pc = a;
            if (machine.fuel <= 0) {
              frame.pc = pc;
              return;
            }
          }
          continue;
        }
        case Op.ITERATE -> {
          System.arraycopy(stack, base + b, stack, base + b + 3, 3);
          machine.call(base + b + 3, 2, c);
          return;
        }
        case Op.CALL -> {
          machine.call(base + a, count(thread, base + a + 1, b), c);
          return;
        }
        case Op.TAIL_CALL -> {
          tailCall(thread, frame, base + a, count(thread, base + a + 1, b));
          return;
        }
        case Op.RETURN -> {
          thread.store(stack, base + a, count(thread, base + a, b), frame.slot, frame.wanted);
          thread.frame = Objects.requireNonNull(frame.caller);
          return;
        }
        case Op.CLOSURE -> outcome = close(closure, constants[~b], stack, base);
        case Op.VARARGS -> {
          machine.deliver(frame.varargs == null ? NONE : frame.varargs, base + a, c, false);
          return;
        }
        case Op.VARARGS_TABLE -> outcome = pack(frame.varargs == null ? NONE : frame.varargs);
        default -> throw new IllegalStateException("No instruction has the code " + op);
      }
      if (outcome instanceof Request.Invoke) {
        machine.deliver(outcome, base + a, 1, true);
        return;
      }
      stack[base + a] = outcome;
    }
  }

  private static @Nullable Object value(
      @Nullable Object[] stack, int base, @Nullable Object[] constants, int operand) {
    return operand >= 0 ? stack[base + operand] : constants[~operand];
  }

  private static Cell cell(@Nullable Object register) {
    return (Cell) Objects.requireNonNull(register);
  }

  private static int count(Coroutine thread, int first, int operand) {
    return operand == Op.ALL ? thread.top - first : operand;
  }

  private @Nullable Object index(@Nullable Object target, @Nullable Object key) {
    if (target instanceof LuaTable table) {
      Object value = table.get(key);
      if (value != null || table.metatable() == null) {
        return value;
      }
    }
    return operators.index(target, key);
  }

  /** False if a metamethod has yet to do it. */
  private boolean assign(@Nullable Object target, @Nullable Object key, @Nullable Object value) {
    Request request = operators.assign(target, key, value);
    if (request != null) {
      machine.deliver(request, 0, 0, true);
    }
    return request == null;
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

  private static void setList(@Nullable Object[] stack, int at, int count, int firstIndex) {
    LuaTable table = (LuaTable) Objects.requireNonNull(stack[at]);
    table.reserveItems(firstIndex + count - 1);
    for (int i = 0; i < count; i++) {
      table.setItem(firstIndex + i, stack[at + 1 + i]);
    }
  }

  private static void startCounting(@Nullable Object[] stack, int at) {
    double start = loopNumber(stack[at], "initial value");
    stack[at + 1] = loopNumber(stack[at + 1], "limit");
    double step = loopNumber(stack[at + 2], "step");
    stack[at + 2] = step;
    stack[at] = start - step;
  }

  private static double loopNumber(@Nullable Object value, String role) {
    Double number = Values.toNumber(value);
    if (number == null) {
      throw new LuaError("'for' " + role + " must be a number");
    }
    return number;
  }

  private static boolean step(@Nullable Object[] stack, int at) {
    double step = (Double) stack[at + 2];
    double limit = (Double) stack[at + 1];
    Double next = (Double) stack[at] + step;
    stack[at] = next;
    stack[at + 3] = next;
    return step > 0 ? next <= limit : next >= limit;
  }

  private static boolean more(@Nullable Object[] stack, int at) {
    stack[at + 2] = stack[at + 3];
    return stack[at + 3] != null;
  }

  private void tailCall(Coroutine thread, Frame frame, int at, int count) {
    if (thread.stack[at] instanceof Closure callee) {
      System.arraycopy(thread.stack, at, thread.stack, frame.base - 1, count + 1);
      thread.frame = Objects.requireNonNull(frame.caller);
      machine.push(callee, frame.base - 1, count, frame.slot, frame.wanted);
      thread.frame.tailCalled = true;
    } else {
      machine.call(at, count, Op.ALL);
    }
  }

  private static Closure close(
      Closure outer, @Nullable Object constant, @Nullable Object[] stack, int base) {
    Prototype prototype = (Prototype) Objects.requireNonNull(constant);
    Cell[] upvalues = new Cell[prototype.captures.length];
    for (int i = 0; i < upvalues.length; i++) {
      int from = prototype.captures[i];
      upvalues[i] = from >= 0 ? cell(stack[base + from]) : outer.upvalues[~from];
    }
    return new Closure(prototype, upvalues, outer.environment);
  }

  private static LuaTable pack(@Nullable Object[] varargs) {
    LuaTable table = LuaTable.of(varargs.clone());
    table.set("n", (double) varargs.length);
    return table;
  }
}
