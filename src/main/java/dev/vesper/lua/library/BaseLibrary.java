package dev.vesper.lua.library;

import dev.vesper.lua.Args;
import dev.vesper.lua.Builtin;
import dev.vesper.lua.Closure;
import dev.vesper.lua.Continuation;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaFunction;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Numbers;
import dev.vesper.lua.Request;
import dev.vesper.lua.Source;
import dev.vesper.lua.Traversal;
import dev.vesper.lua.Userdata;
import dev.vesper.lua.Values;
import dev.vesper.lua.compiler.LuaCompiler;
import org.jspecify.annotations.Nullable;

/** The global functions. */
final class BaseLibrary {
  private BaseLibrary() {}

  static Library open() {
    Builtin next = new Builtin(Traversal.ENTRIES);
    Builtin nextItem = new Builtin(Traversal.ITEMS);
    return new Library()
        .value("_VERSION", "Lua 5.1")
        .add("assert", BaseLibrary::check)
        .add("error", BaseLibrary::raise)
        .add("pcall", BaseLibrary::pcall)
        .add("xpcall", BaseLibrary::xpcall)
        .add("type", args -> Values.typeOf(args.any(1)))
        .add("tostring", BaseLibrary::toText)
        .add("tonumber", BaseLibrary::toNumber)
        .add("select", BaseLibrary::select)
        .add("unpack", BaseLibrary::unpack)
        .value("next", next)
        .add("pairs", args -> Values.of(next, args.table(1), null))
        .add("ipairs", args -> Values.of(nextItem, args.table(1), 0.0))
        .add("rawequal", args -> Values.same(args.any(1), args.any(2)))
        .add("rawget", args -> args.table(1).get(args.any(2)))
        .add("rawset", BaseLibrary::rawSet)
        .add("getmetatable", BaseLibrary::getMetatable)
        .add("setmetatable", BaseLibrary::setMetatable)
        .add("getfenv", BaseLibrary::getEnvironment)
        .add("setfenv", BaseLibrary::setEnvironment)
        .add("loadstring", BaseLibrary::loadString)
        .add("load", BaseLibrary::load)
        .add("newproxy", BaseLibrary::newProxy)
        .add("collectgarbage", BaseLibrary::collectGarbage)
        .add("gcinfo", args -> Math.floor(args.machine().measureMemory() / 1024.0));
  }

  private static Object check(Args args) {
    if (!Values.isTrue(args.any(1))) {
      throw new LuaError(args.string(2, "assertion failed!"));
    }
    return args.from(1);
  }

  private static Object raise(Args args) {
    int level = args.integer(2, 1);
    String message = Values.toText(args.get(1));
    if (message == null || level <= 0) {
      throw LuaError.of(args.get(1));
    }
    args.machine().allocateString(message.length());
    throw LuaError.atLevel(message, level);
  }

  /** As in Redis, an error reply is caught as its text. */
  private static Object pcall(Args args) {
    Continuation caught =
        errors -> {
          String reply = errors[0] instanceof LuaTable t ? Values.toText(t.get("err")) : null;
          return Values.of(false, reply == null ? errors[0] : reply);
        };
    return new Request.Invoke(args.any(1), args.from(2), BaseLibrary::succeeded, caught);
  }

  /** Without a debug library, a handler cannot tell that the stack is already unwound. */
  private static Object xpcall(Args args) {
    Object handler = args.any(2);
    Continuation caught =
        errors ->
            new Request.Invoke(
                handler,
                errors,
                handled -> Values.of(false, Values.first(handled)),
                again -> Values.of(false, "error in error handling"));
    return new Request.Invoke(args.get(1), Values.of(), BaseLibrary::succeeded, caught);
  }

  private static Object succeeded(@Nullable Object[] results) {
    return Values.prepend(true, results);
  }

  private static Object toText(Args args) {
    Object value = args.any(1);
    Object handler = args.machine().metamethod(value, "__tostring");
    return handler == null ? Values.describe(value) : Request.call(handler, Values::first, value);
  }

  private static @Nullable Object toNumber(Args args) {
    if (args.count() == 1 && args.isNumber(1)) {
      return args.number(1);
    }
    int base = args.integer(2, 10);
    args.machine().scan(args.get(1) instanceof String text ? text.length() : 0);
    if (base == 10) {
      return Values.toNumber(args.any(1));
    }
    String text = Values.untilZero(args.string(1)).trim();
    args.check(base >= 2 && base <= 36, 2, "base out of range");
    boolean negative = text.startsWith("-");
    int start = negative || text.startsWith("+") ? 1 : 0;
    if (base == 16 && text.regionMatches(true, start, "0x", 0, 2)) {
      start += 2;
    }
    if (start == text.length() || text.chars().skip(start).anyMatch(c -> !isDigit(c, base))) {
      return null;
    }
    try {
      long value = Long.parseUnsignedLong(text, start, text.length(), base);
      return Numbers.ofUnsigned(negative ? -value : value);
    } catch (NumberFormatException tooLarge) {
      return Numbers.ofUnsigned(-1);
    }
  }

  private static boolean isDigit(int c, int base) {
    return Character.digit(c, base) >= 0;
  }

  private static Object select(Args args) {
    if (args.get(1) instanceof String text && text.startsWith("#")) {
      return args.count() - 1.0;
    }
    int index = args.integer(1);
    int skipped = index < 0 ? args.count() + index : Math.min(index, args.count());
    args.check(skipped >= 1, 1, "index out of range");
    return args.from(skipped + 1);
  }

  private static Object unpack(Args args) {
    LuaTable table = args.table(1);
    int first = args.integer(2, 1);
    long count = Math.max(0, (long) args.integer(3, table.length()) - first + 1);
    if (count + args.count() > Machine.MOST_VALUES) {
      throw new LuaError("too many results to unpack");
    }
    @Nullable Object[] values = new Object[(int) count];
    for (int i = 0; i < values.length; i++) {
      values[i] = table.item(first + i);
    }
    return values;
  }

  private static Object rawSet(Args args) {
    LuaTable table = args.table(1);
    Object key = args.any(2);
    Object value = args.any(3);
    table.checkWritable();
    try {
      table.set(key, value);
    } catch (LuaError badKey) {
      throw LuaError.of(badKey.getMessage());
    }
    return table;
  }

  private static @Nullable Object getMetatable(Args args) {
    Object disguise = args.machine().metamethod(args.any(1), "__metatable");
    return disguise == null ? args.machine().metatableOf(args.get(1)) : disguise;
  }

  private static Object setMetatable(Args args) {
    LuaTable table = args.table(1);
    Object metatable = args.get(2);
    boolean isNil = metatable == null && args.count() >= 2;
    args.check(isNil || metatable instanceof LuaTable, 2, "nil or table expected");
    if (args.machine().metamethod(table, "__metatable") != null) {
      throw new LuaError("cannot change a protected metatable");
    }
    table.checkWritable();
    table.setMetatable((LuaTable) metatable);
    return table;
  }

  /** The closure that a function or a level names. Null for a builtin, and for level 0. */
  private static @Nullable Closure closure(Args args) {
    if (args.get(1) instanceof LuaFunction function) {
      return function instanceof Closure closure ? closure : null;
    }
    int level = args.integer(1, 1);
    args.check(level >= 0, 1, "level must be non-negative");
    return level == 0 ? null : args.machine().closureAt(level);
  }

  private static Object getEnvironment(Args args) {
    Closure closure = closure(args);
    return closure == null ? args.machine().globals() : closure.environment();
  }

  private static Object setEnvironment(Args args) {
    LuaTable environment = args.table(2);
    if (!(args.get(1) instanceof LuaFunction) && args.number(1) == 0) {
      args.machine().setGlobals(environment);
      return Values.of();
    }
    Closure closure = closure(args);
    if (closure == null) {
      throw new LuaError("'setfenv' cannot change environment of given object");
    }
    closure.setEnvironment(environment);
    return closure;
  }

  private static Object loadString(Args args) {
    String text = args.string(1);
    return compile(args.machine(), text, args.string(2, text));
  }

  private static Object load(Args args) {
    String name = args.string(2, "=(load)");
    return read(args.machine(), args.function(1), new StringBuilder(), name);
  }

  private static Request read(
      Machine machine, LuaFunction reader, StringBuilder text, String name) {
    Continuation append =
        results -> {
          String piece = Values.toText(Values.first(results));
          if (piece == null && Values.first(results) != null) {
            return Values.of(null, "reader function must return a string");
          } else if (piece == null || piece.isEmpty()) {
            return compile(machine, text.toString(), name);
          }
          machine.checkLength((long) text.length() + piece.length());
          return read(machine, reader, text.append(piece), name);
        };
    return new Request.Invoke(reader, Values.of(), append, errors -> Values.of(null, errors[0]));
  }

  private static Object compile(Machine machine, String text, String name) {
    try {
      machine.allocate((long) LuaCompiler.BYTES_PER_CHARACTER * text.length());
      Source source = new Source(Values.untilZero(name));
      return new Closure(LuaCompiler.compile(text, source), machine.globals());
    } catch (LuaError e) {
      return Values.of(null, e.getMessage());
    }
  }

  private static Object newProxy(Args args) {
    Object model = args.get(1);
    if (model == null || model instanceof Boolean) {
      return Userdata.proxy(Values.isTrue(model) ? new LuaTable() : null);
    }
    LuaTable metatable = model instanceof Userdata ? args.machine().metatableOf(model) : null;
    args.check(metatable != null, 1, "boolean or proxy expected");
    return Userdata.proxy(metatable);
  }

  /** The JVM collects when it sees fit, so only counting has anything to do. */
  private static Object collectGarbage(Args args) {
    String option = args.string(1, "collect");
    return switch (option) {
      case "count" -> args.machine().measureMemory() / 1024.0;
      case "step" -> true;
      case "setpause", "setstepmul" -> 200.0;
      case "collect", "stop", "restart" -> 0.0;
      default -> throw LuaError.badArgument(1, "invalid option '" + option + "'");
    };
  }
}
