package dev.vesper.script;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.lua.Args;
import dev.vesper.lua.LuaFunction;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Prototype;
import dev.vesper.lua.Source;
import dev.vesper.lua.Values;
import dev.vesper.script.FunctionLibrary.Entry;
import java.time.Duration;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes one library from its source to its functions, by running its code. */
final class LibraryLoader {
  private static final Source SOURCE = new Source("@user_function");
  private static final Pattern NAME = Pattern.compile("\\w+");
  private static final String BAD_NAME =
      "Library names can only contain letters, numbers, or underscores(_) and must be at least one"
          + " character long";

  private final Bytes source;
  private final String name;
  private final String code;
  private final Map<String, Entry> functions = new LinkedHashMap<>();
  private boolean ended;

  /** Reads only the first line. */
  LibraryLoader(Bytes source) {
    this.source = source.copy();
    String text = source.toString();
    if (!Shebang.begins(text)) {
      throw error("Missing library metadata");
    }
    Shebang shebang = Shebang.parse(text);
    if (shebang == null) {
      throw error("Invalid library metadata");
    }
    this.name = name(shebang.options());
    this.code = shebang.code();
    if (!shebang.engine().equalsIgnoreCase("lua")) {
      throw error("Engine '" + shebang.engine() + "' not found");
    }
  }

  private static String name(List<String> options) {
    String prefix = "name=";
    String name = null;
    for (String option : options) {
      if (!option.regionMatches(true, 0, prefix, 0, prefix.length())) {
        throw error("Invalid metadata value given: " + option);
      } else if (name != null) {
        throw error("Invalid metadata value, name argument was given multiple times");
      }
      name = option.substring(prefix.length());
    }
    if (name == null) {
      throw error("Library name was not given");
    } else if (!NAME.matcher(name).matches()) {
      throw error(BAD_NAME);
    }
    return name;
  }

  String name() {
    return name;
  }

  FunctionLibrary load(Sandbox sandbox, Duration limit) {
    Prototype prototype = sandbox.compile(code, SOURCE, "Error compiling function: ");
    LuaTable globals = sandbox.startLibrary(prototype, this::register);
    try {
      run(sandbox.machine(), limit);
    } finally {
      ended = true;
      sandbox.reset();
    }
    if (functions.isEmpty()) {
      throw error("No functions registered");
    }
    sandbox.complete(globals);
    return new FunctionLibrary(name, source, List.copyOf(functions.values()));
  }

  /** The limit is on how long the thread is held, so it is not the injected clock's to measure. */
  private static void run(Machine machine, Duration limit) {
    long start = System.nanoTime();
    Machine.Status status;
    do {
      status = machine.run(Runner.BUDGET);
    } while (status == Machine.Status.PAUSED && System.nanoTime() - start < limit.toNanos());
    if (status != Machine.Status.RETURNED) {
      Object cause = status == Machine.Status.FAILED ? machine.result() : "FUNCTION LOAD timeout";
      throw error("Error registering functions: " + RedisLibrary.textOf(cause));
    }
  }

  /** {@code redis.register_function} */
  private Object register(Args args) {
    require(!ended, "redis.register_function can only be called on FUNCTION LOAD command");
    require(
        args.count() == 1 || args.count() == 2,
        "wrong number of arguments to redis.register_function");
    Entry entry = args.count() == 1 ? named(args.get(1)) : positional(args);
    require(NAME.matcher(entry.name()).matches(), BAD_NAME);
    require(
        functions.putIfAbsent(Entry.key(entry.name()), entry) == null,
        "Function already exists in the library");
    return Values.of();
  }

  private static Entry positional(Args args) {
    String name = text(args.get(1), "first argument to");
    if (args.get(2) instanceof LuaFunction callback) {
      return new Entry(name, callback, null, Set.of());
    }
    throw RedisLibrary.misuse("second argument to redis.register_function must be a function");
  }

  private static Entry named(@Nullable Object argument) {
    if (!(argument instanceof LuaTable fields)) {
      throw RedisLibrary.misuse(
          "calling redis.register_function with a single argument is only applicable to Lua table"
              + " (representing named arguments).");
    }
    String name = null;
    String description = null;
    LuaFunction callback = null;
    Set<ScriptFlag> flags = Set.of();
    for (int at = fields.next(0); at >= 0; at = fields.next(at + 1)) {
      String key = Values.toText(fields.keyAt(at));
      if (key == null) {
        throw RedisLibrary.misuse(
            "named argument key given to redis.register_function is not a string");
      }
      Object value = fields.valueAt(at);
      switch (key.toLowerCase(Locale.ROOT)) {
        case "function_name" -> name = text(value, "function_name argument given to");
        case "description" -> description = text(value, "description argument given to");
        case "flags" -> flags = flags(value);
        case "callback" -> {
          require(
              value instanceof LuaFunction,
              "callback argument given to redis.register_function must be a function");
          callback = (LuaFunction) value;
        }
        default -> throw RedisLibrary.misuse("unknown argument given to redis.register_function");
      }
    }
    if (name == null || callback == null) {
      String missing = name == null ? "function name" : "callback";
      throw RedisLibrary.misuse("redis.register_function must get a " + missing + " argument");
    }
    return new Entry(name, callback, description, flags);
  }

  private static Set<ScriptFlag> flags(@Nullable Object value) {
    if (!(value instanceof LuaTable list)) {
      throw RedisLibrary.misuse(
          "flags argument to redis.register_function must be a table representing function flags");
    }
    Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
    for (int i = 1; list.item(i) != null; i++) {
      ScriptFlag flag = ScriptFlag.named(Values.describe(list.item(i)).toLowerCase(Locale.ROOT));
      if (flag == null) {
        throw RedisLibrary.misuse("unknown flag given");
      }
      flags.add(flag);
    }
    return flags;
  }

  private static String text(@Nullable Object value, String role) {
    String text = Values.toText(value);
    if (text == null) {
      throw RedisLibrary.misuse(role + " redis.register_function must be a string");
    }
    return text;
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      throw RedisLibrary.misuse(problem);
    }
  }
}
