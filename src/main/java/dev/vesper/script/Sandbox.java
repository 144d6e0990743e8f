package dev.vesper.script;

import static dev.vesper.command.CommandException.error;

import dev.vesper.command.Call;
import dev.vesper.lua.Args;
import dev.vesper.lua.Builtin;
import dev.vesper.lua.Closure;
import dev.vesper.lua.HotCode;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaFunction;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Prototype;
import dev.vesper.lua.Source;
import dev.vesper.lua.Values;
import dev.vesper.lua.compiler.LuaCompiler;
import dev.vesper.lua.library.Library;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;

/** The machine and the read-only globals that all scripts and functions share. */
final class Sandbox {
  private static final int STRING_OVERHEAD = 56;

  private final Account account;
  private final Machine machine;
  private final RedisLibrary redis;
  private final LuaTable guard = guard();
  private final LuaTable globals;

  Sandbox(RedisLibrary redis, Account account, HotCode hotCode) {
    this.account = account;
    this.machine = new Machine(account.budget().largestShare(), account, hotCode);
    this.redis = redis;
    globals = Library.globals(machine);
    globals.set("redis", redis.forScripts());
    globals.setMetatable(guard);
    globals.freeze();
  }

  /** Compiles, or fails with an error that has this beginning. */
  Prototype compile(String code, Source source, String failure) {
    long bytes = (long) code.length() * LuaCompiler.BYTES_PER_CHARACTER;
    if (bytes > account.budget().largestShare() || !account.reserve(bytes)) {
      throw error(failure + "not enough memory");
    }
    try {
      return LuaCompiler.compile(code, source);
    } catch (LuaError e) {
      throw error(failure + e.getMessage());
    } finally {
      account.release(bytes);
    }
  }

  Machine machine() {
    return machine;
  }

  void startScript(Prototype script, Call call, int keys) {
    globals.set("KEYS", list(call, 3, 3 + keys));
    globals.set("ARGV", list(call, 3 + keys, call.size()));
    // A new closure each time, as setfenv can change one.
    machine.start(new Closure(script, globals), globals);
  }

  void startFunction(LuaFunction function, Call call, int keys) {
    machine.start(function, globals, list(call, 3, 3 + keys), list(call, 3 + keys, call.size()));
  }

  /** Starts a library's code, with globals of its own that offer little besides registering. */
  LuaTable startLibrary(Prototype code, Builtin.Body register) {
    LuaTable own = new LuaTable();
    own.set("redis", redis.forLoading().add("register_function", register).table());
    own.setMetatable(guard);
    machine.start(new Closure(code, own.freeze()), own);
    return own;
  }

  /** Gives a library that has loaded all the globals. */
  void complete(LuaTable own) {
    for (int at = globals.next(0); at >= 0; at = globals.next(at + 1)) {
      own.set(globals.keyAt(at), globals.valueAt(at));
    }
  }

  /** Lets go of all that the last run has made. */
  void reset() {
    machine.reset();
    globals.set("KEYS", null);
    globals.set("ARGV", null);
  }

  private static LuaTable list(Call call, int from, int to) {
    long weight = 0;
    for (int i = from; i < to; i++) {
      weight += call.arg(i).length() + (long) STRING_OVERHEAD;
    }
    call.reserve(weight > Budget.SMALL ? weight : 0);
    Object[] words = new Object[to - from];
    for (int i = from; i < to; i++) {
      words[i - from] = call.arg(i).toString();
    }
    return LuaTable.of(words);
  }

  private static Object refuseUnknown(Args args) {
    String name = Values.toText(args.get(2));
    throw new LuaError(
        name == null
            ? "Second argument to luaProtectedTableError must be a string or number"
            : "Script attempted to access nonexistent global variable '" + name + "'");
  }

  /** A metatable that makes it an error to read what is not there. */
  static LuaTable guard() {
    return new Library().add("__index", Sandbox::refuseUnknown).table().freeze();
  }
}
