package dev.vesper.lua;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A stack of values and of frames. A script's main line is one too.
 *
 * <p>A number that was computed here is not boxed until it leaves the stack. Its place holds a
 * marker, and the same place in a second array holds the number.
 */
public final class Coroutine extends Reference {
  /** In lower case, what {@code coroutine.status} says. */
  public enum State {
    SUSPENDED,
    RUNNING,
    NORMAL,
    DEAD
  }

  private static final Object UNBOXED = new Object();
  private static final int DEEPEST_BUILTIN = 200;
  private static final int FIRST_SIZE = 16;
  private static final int LARGEST_RENEWED = 512;

  private final Frame bottom = new Frame(this, null);
  @Nullable Object[] stack;
  double[] numbers;
  Frame frame = bottom;

  /** The end of the last list of values whose length the code does not know. */
  int top;

  State state = State.SUSPENDED;
  @Nullable Coroutine resumer;

  /** How many builtins wait in the coroutines that resumed this one. */
  int builtinsOutside;

  /** Nothing was ever stored from here on. */
  private int used = 1;

  Coroutine() {
    this(FIRST_SIZE, new double[FIRST_SIZE]);
  }

  public Coroutine(Closure body) {
    this();
    stack[0] = body;
  }

  private Coroutine(int size, double[] numbers) {
    this.stack = new Object[size];
    this.numbers = numbers;
  }

  /**
   * An empty one to take this one's place. That is quicker than to use this one again, because G1
   * puts a memory fence after each reference that is stored in an old object.
   */
  Coroutine successor() {
    return numbers.length > LARGEST_RENEWED
        ? new Coroutine()
        : new Coroutine(Math.max(used, FIRST_SIZE), numbers);
  }

  /** Keeps the stack of a long script young, for the same reason. */
  void renew() {
    if (stack.length <= LARGEST_RENEWED) {
      stack = stack.clone();
    }
  }

  public State state() {
    return state;
  }

  /** Of what a place on the stack holds. */
  static boolean isNumber(@Nullable Object held) {
    return held == UNBOXED || held instanceof Double;
  }

  @Nullable Object get(int at) {
    Object held = stack[at];
    return held == UNBOXED ? (Object) numbers[at] : held;
  }

  double number(int at) {
    Object held = stack[at];
    return held == UNBOXED ? numbers[at] : (Double) held;
  }

  void setNumber(int at, double number) {
    numbers[at] = number;
    if (stack[at] != UNBOXED) {
      stack[at] = UNBOXED;
    }
  }

  void move(int to, int from) {
    Object held = stack[from];
    if (held == UNBOXED) {
      setNumber(to, numbers[from]);
    } else {
      stack[to] = held;
    }
  }

  /** As {@link #store}, from the stack itself. The places overlap only if the values move down. */
  void moveAll(int slot, int from, int count, int wanted) {
    int total = wanted == Op.ALL ? count : wanted;
    ensure(slot + total);
    for (int i = 0; i < total; i++) {
      if (i < count) {
        move(slot + i, from + i);
      } else {
        stack[slot + i] = null;
      }
    }
    top = slot + total;
  }

  @Nullable Object[] copy(int from, int to) {
    @Nullable Object[] values = new Object[to - from];
    for (int i = 0; i < values.length; i++) {
      values[i] = get(from + i);
    }
    return values;
  }

  void ensure(int size) {
    if (size > used) {
      used = size;
      if (size > stack.length) {
        grow(Math.max(size, stack.length * 2));
      }
    }
  }

  private void grow(int size) {
    stack = Arrays.copyOf(stack, size);
    if (size > numbers.length) {
      numbers = Arrays.copyOf(numbers, size);
    }
  }

  /** Copies values to a slot, cut or padded with nil to the number wanted. */
  void store(@Nullable Object[] values, int slot, int wanted) {
    int count = values.length;
    int total = wanted == Op.ALL ? count : wanted;
    ensure(slot + total);
    for (int i = 0; i < total; i++) {
      stack[slot + i] = i < count ? values[i] : null;
    }
    top = slot + total;
  }

  /** Puts a frame on top for a builtin, or an instruction, that has made a request. */
  void await(Request request, int slot, int wanted, boolean hidden) {
    boolean nests = request instanceof Request.Invoke || request instanceof Request.Resume;
    if (nests && builtinsOutside + frame.builtins >= DEEPEST_BUILTIN) {
      throw LuaError.atLevel("C stack overflow", hidden ? 1 : 0);
    }
    frame = frame.open(null, frame.end(), slot, wanted);
    frame.request = request;
    frame.hidden = hidden;
  }

  /** Gives the waiting builtin the results of its request. */
  void answer(@Nullable Object[] values) {
    store(values, frame.base, Op.ALL);
  }

  @Nullable Object[] results() {
    return copy(frame.base, top);
  }

  /** Lets go of the values that ended calls have left, and returns how many places that took. */
  int sweep() {
    frame.dropCallee();
    Arrays.fill(stack, frame.end(), used, null);
    return used - frame.end();
  }

  void clear() {
    frame = bottom;
    frame.dropCallee();
    stack = new Object[1];
    numbers = new double[1];
    used = 1;
    top = 0;
  }

  @Override
  String type() {
    return "thread";
  }

  @Override
  long weigh(Memory memory) {
    long size = 128 + 4L * stack.length + 8L * numbers.length;
    frame.dropCallee();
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
