package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/**
 * What the operators mean beyond the interpreter's plain cases: coercions, metamethods and errors.
 * Each gives its result, or a {@link Request} to call the metamethod that will.
 */
final class Operators {
  private static final int LONGEST_CHAIN = 100;

  private final Machine machine;

  Operators(Machine machine) {
    this.machine = machine;
  }

  @Nullable Object index(@Nullable Object start, @Nullable Object key) {
    Object target = start;
    for (int hops = 0; hops < LONGEST_CHAIN; hops++) {
      Object value = target instanceof LuaTable table ? table.get(key) : null;
      Object handler = value == null ? machine.metamethod(target, "__index") : null;
      if (handler instanceof LuaFunction) {
        return Request.call(handler, Values::first, target, key);
      } else if (handler != null) {
        target = handler;
      } else if (target instanceof LuaTable) {
        return value;
      } else {
        throw misuse("index", target, hops == 0 ? 0 : -1);
      }
    }
    throw new LuaError("loop in gettable");
  }

  @Nullable Request assign(@Nullable Object start, @Nullable Object key, @Nullable Object value) {
    Object target = start;
    for (int hops = 0; hops < LONGEST_CHAIN; hops++) {
      Object handler = machine.metamethod(target, "__newindex");
      if (target instanceof LuaTable table) {
        if (table.isReadOnly()) {
          throw new LuaError(LuaTable.READ_ONLY);
        } else if (handler == null || table.get(key) != null) {
          table.set(key, value);
          return null;
        }
      } else if (handler == null) {
        throw misuse("index", target, hops == 0 ? 0 : -1);
      }
      if (handler instanceof LuaFunction) {
        return Request.call(handler, Values::first, target, key, value);
      }
      target = handler;
    }
    throw new LuaError("loop in settable");
  }

  /** Makes a value that is called, but is no function, the first argument of its metamethod. */
  void insertCallHandler(int at, int count) {
    Coroutine thread = machine.thread;
    if (!(machine.metamethod(thread.get(at), "__call") instanceof LuaFunction handler)) {
      throw misuse("call", thread.get(at), 0);
    }
    thread.store(thread.copy(at, at + count + 1), at + 1, Op.ALL);
    thread.stack[at] = handler;
  }

  static double calculate(int op, double x, double y) {
    return switch (op) {
      case Op.ADD -> x + y;
      case Op.SUBTRACT -> x - y;
      case Op.MULTIPLY -> x * y;
      case Op.DIVIDE -> x / y;
      case Op.MODULO -> modulo(x, y);
      case Op.POWER -> Numbers.power(x, y);
      default -> -x;
    };
  }

  static double modulo(double x, double y) {
    return x - Math.floor(x / y) * y;
  }

  /** The test in a conditional jump, for numbers. */
  static boolean holds(int op, double x, double y) {
    return switch (op) {
      case Op.IF_EQUAL, Op.UNLESS_EQUAL -> x == y;
      case Op.IF_LESS, Op.UNLESS_LESS -> x < y;
      default -> x <= y;
    };
  }

  Object arithmetic(int op, @Nullable Object a, @Nullable Object b) {
    machine.scan(size(a) + size(b));
    Double x = Values.toNumber(a);
    Double y = Values.toNumber(b);
    if (x != null && y != null) {
      return calculate(op, x, y);
    }
    String event =
        switch (op) {
          case Op.ADD -> "__add";
          case Op.SUBTRACT -> "__sub";
          case Op.MULTIPLY -> "__mul";
          case Op.DIVIDE -> "__div";
          case Op.MODULO -> "__mod";
          case Op.POWER -> "__pow";
          default -> "__unm";
        };
    Object handler = eitherHandler(a, b, event);
    if (handler == null) {
      throw misuse("perform arithmetic on", x == null ? a : b, x == null ? 0 : 1);
    }
    return Request.call(handler, Values::first, a, b);
  }

  /** Of what is neither a table nor a string. */
  Object length(@Nullable Object value) {
    Object handler = machine.metamethod(value, "__len");
    if (handler == null) {
      throw misuse("get length of", value, 0);
    }
    return Request.call(handler, Values::first, value, null);
  }

  /** Joins registers from the right, and uses them for what it has so far. */
  @Nullable Object concat(int first, int count, @Nullable Origin[] origins) {
    Coroutine thread = machine.thread;
    @Nullable Object[] stack = thread.stack;
    int last = first + count - 1;
    int from = last + 1;
    long length = 0;
    while (from > first && isText(stack[from - 1])) {
      length += size(stack[--from]);
    }
    if (from < last) {
      machine.allocateString(length);
      stack[from] = join(thread, from, last, (int) length);
      last = from;
    }
    return last == first ? thread.get(first) : concatByHandler(first, last, origins);
  }

  private Request concatByHandler(int first, int last, @Nullable Origin[] origins) {
    Coroutine thread = machine.thread;
    int left = last - 1;
    Object handler = eitherHandler(thread.get(left), thread.get(last), "__concat");
    if (handler == null) {
      int culprit = isText(thread.get(left)) ? last : left;
      throw misuse("concatenate", thread.get(culprit), origins[culprit - first]);
    }
    Continuation rest =
        results -> {
          thread.stack[left] = Values.first(results);
          return concat(first, left - first + 1, origins);
        };
    return Request.call(handler, rest, thread.get(left), thread.get(last));
  }

  private static String join(Coroutine thread, int from, int last, int length) {
    if (last == from + 1) {
      return text(thread, from).concat(text(thread, last));
    }
    StringBuilder text = new StringBuilder(length + 16);
    for (int i = from; i <= last; i++) {
      if (thread.stack[i] instanceof String piece) {
        text.append(piece);
      } else {
        Numbers.append(text, thread.number(i));
      }
    }
    return text.toString();
  }

  private static String text(Coroutine thread, int at) {
    return thread.stack[at] instanceof String text ? text : Numbers.format(thread.number(at));
  }

  /** The outcome of the test in a conditional jump. */
  Object compare(int op, @Nullable Object a, @Nullable Object b) {
    return switch (op) {
      case Op.IF_EQUAL, Op.UNLESS_EQUAL -> equal(a, b);
      case Op.IF_LESS, Op.UNLESS_LESS -> less(a, b);
      default -> atMost(a, b);
    };
  }

  private Object equal(@Nullable Object a, @Nullable Object b) {
    machine.scan(Math.min(size(a), size(b)));
    boolean same = Values.same(a, b);
    Object handler = same || !(a instanceof Reference) ? null : sharedHandler(a, b, "__eq");
    return handler == null ? (Object) same : Request.call(handler, Operators::truth, a, b);
  }

  Object less(@Nullable Object a, @Nullable Object b) {
    if (a instanceof Double x && b instanceof Double y) {
      return x < y;
    } else if (a instanceof String x && b instanceof String y) {
      return order(x, y) < 0;
    }
    Object handler = sharedHandler(a, b, "__lt");
    if (handler == null) {
      throw unordered(a, b);
    }
    return Request.call(handler, Operators::truth, a, b);
  }

  private Object atMost(@Nullable Object a, @Nullable Object b) {
    if (a instanceof String x && b instanceof String y) {
      return order(x, y) <= 0;
    }
    Object handler = sharedHandler(a, b, "__le");
    if (handler != null) {
      return Request.call(handler, Operators::truth, a, b);
    }
    handler = sharedHandler(b, a, "__lt");
    if (handler == null) {
      throw unordered(a, b);
    }
    return Request.call(handler, results -> !truth(results), b, a);
  }

  private int order(String a, String b) {
    machine.scan(Math.min(a.length(), b.length()));
    return a.compareTo(b);
  }

  private static boolean truth(@Nullable Object[] results) {
    return Values.isTrue(Values.first(results));
  }

  private static boolean isText(@Nullable Object value) {
    return value instanceof String || Coroutine.isNumber(value);
  }

  private static long size(@Nullable Object value) {
    return value instanceof String text ? text.length() : 0;
  }

  private @Nullable Object eitherHandler(@Nullable Object a, @Nullable Object b, String event) {
    Object handler = machine.metamethod(a, event);
    return handler == null ? machine.metamethod(b, event) : handler;
  }

  private @Nullable Object sharedHandler(@Nullable Object a, @Nullable Object b, String event) {
    Object handler = machine.metamethod(a, event);
    return handler != null
            && Values.typeOf(a).equals(Values.typeOf(b))
            && Values.same(handler, machine.metamethod(b, event))
        ? handler
        : null;
  }

  private static LuaError unordered(@Nullable Object a, @Nullable Object b) {
    String left = Values.typeOf(a);
    String right = Values.typeOf(b);
    // Lua 5.1 tells types apart by their third letter, and so takes a string for a thread.
    return new LuaError(
        left.charAt(2) == right.charAt(2)
            ? "attempt to compare two " + left + " values"
            : "attempt to compare " + left + " with " + right);
  }

  /** The error for an operand of the running instruction, or, if that is -1, for another value. */
  LuaError misuse(String action, @Nullable Object value, int operand) {
    return misuse(action, value, operand < 0 ? null : machine.thread.frame.origin(operand));
  }

  private static LuaError misuse(String action, @Nullable Object value, @Nullable Origin origin) {
    String what = "a " + Values.typeOf(value) + " value";
    if (origin != null && !origin.kind().isEmpty()) {
      what = origin.kind() + " '" + origin.name() + "' (" + what + ")";
    }
    return new LuaError("attempt to " + action + " " + what);
  }
}
