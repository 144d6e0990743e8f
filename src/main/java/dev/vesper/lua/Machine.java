package dev.vesper.lua;

import dev.vesper.memory.Meter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Runs one script at a time, a budget of steps at a time.
 *
 * <p>No state is on the Java stack. A closure's is a {@link Frame}, and so is that of a builtin
 * which needs a callback, a pause or another coroutine: it returns a {@link Request} and is
 * continued with the results. So {@link #run} can return wherever the budget ends, and a script is
 * killed by never running it again, which no {@code pcall} can notice.
 */
public final class Machine {
  /** Why {@link #run} has returned. */
  public enum Status {
    RETURNED,
    FAILED,
    /** The budget is spent. */
    PAUSED,
    /** A builtin has asked to {@link Request.Await}. */
    WAITING
  }

  /** A line of a chunk. */
  public record Place(Source source, int line) {}

  /** The most values that one builtin takes from a table or a string onto the stack. */
  public static final int MOST_VALUES = 8000;

  private static final int DEEPEST_CALL = 20_000;
  private static final long LONGEST_STRING = 512L << 20;

  /** About what one step can allocate, or go through in the time of an instruction. */
  private static final int BYTES_PER_STEP = 32;

  private final Args args = new Args(this);
  private final Operators operators = new Operators(this);
  private final Interpreter interpreter;
  private final HotCode hotCode;
  private final LuaTable stringMetatable = new LuaTable();
  private final LuaTable stringMethods = new LuaTable();
  private final Memory memory;
  private final long memoryLimit;
  private final long longestString;

  Coroutine thread = new Coroutine();

  /** The steps that are left of the budget. */
  long fuel;

  private long stepsToCharge;
  private LuaTable globals = new LuaTable();
  private @Nullable Object result;
  private @Nullable Place failedAt;
  private long runs;

  /** A script may keep about so many bytes alive, if the meter grants them. */
  public Machine(long memoryLimit, Meter meter, HotCode hotCode) {
    this.hotCode = hotCode;
    interpreter = new Interpreter(this, operators, hotCode);
    stringMetatable.set("__index", stringMethods);
    stringMetatable.freeze();
    this.memoryLimit = memoryLimit;
    memory = new Memory(memoryLimit, meter);
    longestString = Math.min(LONGEST_STRING, memoryLimit / 2);
  }

  /** Prepares a call, after a {@link #reset} if there was one before. */
  public void start(LuaFunction function, LuaTable environment, Object... arguments) {
    runs++;
    setGlobals(environment);
    thread.state = Coroutine.State.RUNNING;
    thread.store(arguments, 1, Op.ALL);
    thread.stack[0] = function;
  }

  public Status run(int budget) {
    fuel = budget;
    Status status = null;
    while (status == null) {
      try {
        status = proceed();
      } catch (LuaError e) {
        status = raise(e.valueIn(thread.frame));
      } catch (StackOverflowError e) {
        status = raise("C stack overflow");
      }
    }
    stepsToCharge += budget - fuel;
    return status;
  }

  /** The first value that the script returned, or its error. */
  public @Nullable Object result() {
    return result;
  }

  /** The innermost line of Lua at the failure or, before any, now. */
  public @Nullable Place place() {
    for (Frame frame = thread.frame; failedAt == null && frame != null; frame = frame.caller) {
      if (frame.closure != null) {
        return new Place(frame.closure.prototype.debug.source(), frame.line());
      }
    }
    return failedAt;
  }

  /** Drops the script, finished or not, and all that only it has kept. */
  public void reset() {
    while (thread.resumer != null) {
      leave(Coroutine.State.DEAD);
    }
    thread = thread.successor();
    result = null;
    memory.reset();
    failedAt = null;
  }

  /** How many scripts have started, for state that must not outlast one. */
  public long runs() {
    return runs;
  }

  /** The environment of chunks that the running script loads. */
  public LuaTable globals() {
    return globals;
  }

  public void setGlobals(LuaTable environment) {
    globals = environment;
  }

  /** The {@code string} table, which is read-only to scripts and for the library to fill. */
  public LuaTable stringMethods() {
    return stringMethods;
  }

  public @Nullable LuaTable metatableOf(@Nullable Object value) {
    if (value instanceof LuaTable table) {
      return table.metatable();
    } else if (value instanceof Userdata userdata) {
      return userdata.metatable();
    }
    return value instanceof String ? stringMetatable : null;
  }

  public @Nullable Object metamethod(@Nullable Object value, String event) {
    LuaTable metatable = metatableOf(value);
    return metatable == null ? null : metatable.field(event);
  }

  /** {@code target[key]}, or a {@link Request.Invoke} of the metamethod that gives it. */
  public @Nullable Object index(@Nullable Object target, @Nullable Object key) {
    return operators.index(target, key);
  }

  /** {@code a < b} as a Boolean, or a {@link Request.Invoke} of the metamethod that tells. */
  public Object less(@Nullable Object a, @Nullable Object b) {
    return operators.less(a, b);
  }

  /** Null on the main line. */
  public @Nullable Coroutine runningCoroutine() {
    return thread.resumer == null ? null : thread;
  }

  /** As in Lua 5.1, not from within a metamethod or a builtin's callback. */
  public boolean canYield() {
    return thread.resumer != null && thread.frame.builtins == 0;
  }

  /** The closure so many calls up from the running builtin, or null if that is a builtin too. */
  public @Nullable Closure closureAt(int level) {
    Frame frame = thread.frame.atLevel(level);
    args.check(frame != null, 1, "invalid level");
    return Objects.requireNonNull(frame).closure;
  }

  /** Counts a builtin's work against the budget. */
  public void spend(long steps) {
    fuel -= steps;
  }

  /** Counts the work of going through so many bytes. */
  public void scan(long bytes) {
    fuel -= bytes / BYTES_PER_STEP;
  }

  /** Whether a builtin with more to do should {@link Request.Pause}. */
  public boolean isSpent() {
    return fuel <= 0;
  }

  /** Counts memory that a builtin is about to take, or fails if the script may not have it. */
  public void allocate(long bytes) {
    if (!memory.take(bytes, thread)) {
      throw LuaError.outOfMemory();
    }
    scan(bytes);
  }

  /** Fails if no string may be so long. */
  public void checkLength(long length) {
    if (length > longestString) {
      throw LuaError.outOfMemory();
    }
  }

  /** Fails if a value that is still being built, and so is not counted, has grown too large. */
  public void checkMemory(long bytes) {
    // A builder holds up to twice its contents.
    if (bytes > memoryLimit || !memory.takeScratch(2 * bytes)) {
      throw LuaError.outOfMemory();
    }
  }

  public void allocateString(long length) {
    checkLength(length);
    allocate(length);
  }

  /** The string that a builtin has put together. */
  public String finish(StringBuilder text) {
    allocateString(text.length());
    return text.toString();
  }

  /** About how many bytes the script can reach. */
  public long measureMemory() {
    long bytes = memory.measure(thread);
    scan(bytes);
    return bytes;
  }

  private Status proceed() {
    long steps = stepsToCharge;
    stepsToCharge = 0;
    if (!memory.take(steps * BYTES_PER_STEP, thread)) {
      throw LuaError.outOfMemory();
    }
    while (fuel > 0) {
      Frame frame = thread.frame;
      Request request = frame.request;
      if (frame.closure != null) {
        interpreter.run(thread, 0);
      } else if (request != null && frame.requestStarted) {
        resume(frame, request);
      } else if (request != null) {
        frame.requestStarted = true;
        begin(request, frame.base);
        if (request instanceof Request.Await) {
          return Status.WAITING;
        }
      } else if (!frame.requestStarted) {
        frame.requestStarted = true;
        call(0, thread.top - 1, Op.ALL);
      } else if (thread.resumer == null) {
        result = thread.top == 0 ? null : thread.get(0);
        return Status.RETURNED;
      } else {
        @Nullable Object[] results = Values.prepend(true, thread.results());
        leave(Coroutine.State.DEAD).answer(results);
      }
    }
    thread.renew();
    return Status.PAUSED;
  }

  /** Runs the frames above this depth, as long as they only call each other. */
  void runAbove(int depth) {
    interpreter.run(thread, depth);
    while (fuel > 0
        && thread.frame.depth > depth
        && thread.frame.request instanceof Request.Invoke invoke) {
      if (thread.frame.requestStarted) {
        resume(thread.frame, invoke);
      } else {
        thread.frame.requestStarted = true;
        begin(invoke, thread.frame.base);
      }
      interpreter.run(thread, depth);
    }
  }

  private void resume(Frame frame, Request request) {
    @Nullable Object[] results = thread.results();
    thread.frame = Objects.requireNonNull(frame.caller);
    fuel -= results.length;
    deliver(request.then().resume(results), frame.slot, frame.wanted, frame.hidden);
  }

  private void begin(Request request, int base) {
    thread.ensure(base);
    thread.top = base;
    if (request instanceof Request.Invoke invoke) {
      int count = invoke.arguments().length;
      thread.store(invoke.arguments(), base + 1, Op.ALL);
      thread.stack[base] = invoke.function();
      call(base, count, Op.ALL);
    } else if (request instanceof Request.Resume resume) {
      enter(resume.coroutine(), resume.arguments());
    } else if (request instanceof Request.Suspend suspend) {
      leave(Coroutine.State.SUSPENDED).answer(Values.prepend(true, suspend.values()));
    }
  }

  private void enter(Coroutine coroutine, @Nullable Object[] arguments) {
    coroutine.resumer = thread;
    coroutine.builtinsOutside = thread.builtinsOutside + thread.frame.builtins;
    coroutine.state = Coroutine.State.RUNNING;
    thread.state = Coroutine.State.NORMAL;
    thread = coroutine;
    // A new coroutine has its function below the arguments.
    int slot = thread.frame.caller == null ? 1 : thread.frame.base;
    thread.store(arguments, slot, Op.ALL);
  }

  /** Goes back to the coroutine that resumed the running one, and returns it. */
  private Coroutine leave(Coroutine.State state) {
    Coroutine left = thread;
    thread = Objects.requireNonNull(left.resumer);
    thread.state = Coroutine.State.RUNNING;
    left.resumer = null;
    left.state = state;
    if (state == Coroutine.State.DEAD) {
      left.clear();
    }
    return thread;
  }

  /** Unwinds to whoever catches the error. Null if someone does. */
  private @Nullable Status raise(@Nullable Object error) {
    for (Frame frame = thread.frame; frame != null; frame = frame.caller) {
      if (frame.request instanceof Request.Invoke invoke && invoke.otherwise() != null) {
        frame.request = new Request.Pause(invoke.otherwise());
        frame.requestStarted = true;
        thread.frame = frame;
        thread.ensure(frame.base);
        scan(thread.sweep());
        thread.answer(Values.of(error));
        return null;
      }
    }
    if (thread.resumer != null) {
      leave(Coroutine.State.DEAD).answer(Values.of(false, error));
      return null;
    }
    result = error;
    failedAt = place();
    return Status.FAILED;
  }

  /** Calls the value at this place on the stack, where the results will be too. */
  void call(int at, int count, int wanted) {
    Object callee = thread.stack[at];
    if (callee instanceof Closure closure) {
      push(closure, at, count, at, wanted);
    } else if (callee instanceof Builtin builtin) {
      deliver(builtin.body.call(arguments(at, count)), at, wanted, false);
    } else {
      operators.insertCallHandler(at, count);
      call(at, count + 1, wanted);
    }
  }

  /** Pays for a call of the builtin at this place on the stack. */
  Args arguments(int at, int count) {
    fuel -= 2 + count;
    return args.after(at, count);
  }

  /** Begins a closure whose arguments follow this place on the stack. */
  void push(Closure closure, int at, int count, int slot, int wanted) {
    Prototype prototype = closure.prototype;
    if (thread.frame.depth >= DEEPEST_CALL) {
      throw new LuaError("stack overflow");
    }
    int base = at + 1;
    Frame frame = thread.frame.open(closure, base, slot, wanted);
    thread.ensure(base + prototype.registers);
    for (int i = count; i < prototype.parameters; i++) {
      thread.stack[base + i] = null;
    }
    if (prototype.variadic && count > prototype.parameters) {
      frame.varargs = thread.copy(base + prototype.parameters, base + count);
    }
    thread.frame = frame;
    // All the code is paid for now, and a loop's again at each turn, so no instruction counts.
    fuel -= count + prototype.code.length / Op.WIDTH;
    // What runs once for each command spends its time elsewhere, unless it loops.
    if (frame.depth > 1) {
      hotCode.warm(prototype, 0, prototype.code.length);
    }
  }

  /** Takes what a builtin or an operator has come back with. */
  void deliver(@Nullable Object outcome, int slot, int wanted, boolean hidden) {
    if (outcome instanceof Object[] values) {
      fuel -= values.length;
      thread.store(values, slot, wanted);
    } else if (outcome != null && Request.is(outcome)) {
      thread.await((Request) outcome, slot, wanted, hidden);
    } else if (wanted != 0) {
      thread.stack[slot] = outcome;
      thread.top = slot + 1;
      for (int i = 1; i < wanted; i++) {
        thread.stack[slot + i] = null;
      }
    }
  }
}
