package dev.vesper.script;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.command.Version;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.lua.Args;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Values;
import dev.vesper.lua.library.Library;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The {@code redis} table. */
final class RedisLibrary {
  /** Set in an error that the statistics have counted already. */
  static final String COUNTED = "ignore_error_stats_update";

  private static final int LONGEST_LINE = 1024;
  private static final int TO_LOG = 1;
  private static final int TO_REPLICAS = 2;
  private static final List<Level> LEVELS =
      List.of(Level.TRACE, Level.DEBUG, Level.INFO, Level.WARN);
  private static final Logger LOG = LoggerFactory.getLogger(RedisLibrary.class);

  private final Supplier<Run> run;
  private final CommandBridge commands;

  RedisLibrary(Supplier<Run> run, CommandBridge commands) {
    this.commands = commands;
    this.run = run;
  }

  /** What a library may use while it loads. */
  Library forLoading() {
    Library library = common();
    library.table().setMetatable(Sandbox.guard());
    return library;
  }

  LuaTable forScripts() {
    return common()
        .add("call", args -> commands.call(run.get(), args, true))
        .add("pcall", args -> commands.call(run.get(), args, false))
        .add("error_reply", RedisLibrary::errorReply)
        .add("status_reply", RedisLibrary::statusReply)
        .add("sha1hex", RedisLibrary::sha1Hex)
        .add("setresp", this::setProtocol)
        .add("set_repl", this::setReplication)
        .add("acl_check_cmd", args -> commands.isPermitted(run.get(), args))
        .add("replicate_commands", args -> true)
        // What these two do in Redis when its debugger is off.
        .add("breakpoint", args -> false)
        .add("debug", args -> Values.of())
        .value("REPL_NONE", 0.0)
        .value("REPL_AOF", (double) TO_LOG)
        .value("REPL_SLAVE", (double) TO_REPLICAS)
        .value("REPL_REPLICA", (double) TO_REPLICAS)
        .value("REPL_ALL", (double) (TO_LOG | TO_REPLICAS))
        .table();
  }

  private static Library common() {
    int version =
        Stream.of(Version.REDIS.split("\\.", -1))
            .mapToInt(Integer::parseInt)
            .reduce(0, (high, low) -> high << Byte.SIZE | low);
    return new Library()
        .add("log", RedisLibrary::log)
        .value("LOG_DEBUG", 0.0)
        .value("LOG_VERBOSE", 1.0)
        .value("LOG_NOTICE", 2.0)
        .value("LOG_WARNING", 3.0)
        .value("REDIS_VERSION", Version.REDIS)
        .value("REDIS_VERSION_NUM", (double) version);
  }

  /** A table of one field, which is how scripts see most kinds of reply. */
  static LuaTable tagged(String tag, @Nullable Object value) {
    LuaTable table = new LuaTable(0, 1);
    table.set(tag, value);
    return table;
  }

  /** An error reply that begins with its code. */
  static LuaTable failure(String reply) {
    return tagged("err", reply);
  }

  /** As {@link #failure}, for an error that the statistics have counted. */
  static LuaTable counted(String reply) {
    LuaTable error = failure(reply);
    error.set(COUNTED, true);
    return error;
  }

  /** An error to raise from a function of this table. */
  static LuaError misuse(String problem) {
    return LuaError.of(failure("ERR " + problem));
  }

  /** The reply for any value that a script has raised. */
  static String textOf(@Nullable Object error) {
    if (error instanceof LuaTable table) {
      String text = Values.toText(table.get("err"));
      return text == null ? "ERR unknown error" : Values.untilZero(text);
    }
    return "ERR " + Values.untilZero(Values.describe(error));
  }

  private static Object errorReply(Args args) {
    if (args.count() != 1 || !(args.get(1) instanceof String given)) {
      return failure("ERR wrong number or type of arguments");
    }
    args.machine().allocateString(given.length());
    String text = Values.untilZero(given.startsWith("-") ? given.substring(1) : given);
    int space = text.indexOf(' ');
    String code = space < 0 ? "ERR" : text.substring(0, space);
    return failure(code + " " + ReplyEncoder.trimLineBreaks(text.substring(space + 1)));
  }

  private static Object statusReply(Args args) {
    return args.count() == 1 && args.get(1) instanceof String text
        ? tagged("ok", text)
        : failure("ERR wrong number or type of arguments");
  }

  private static Object sha1Hex(Args args) {
    if (args.count() != 1) {
      throw misuse("wrong number of arguments");
    }
    String text = Objects.requireNonNullElse(Values.toText(args.get(1)), "");
    args.machine().spend(text.length());
    return Script.sha1(Bytes.of(text));
  }

  private static int onlyNumber(Args args, String function) {
    if (args.count() != 1) {
      throw misuse("redis." + function + "() requires one argument.");
    }
    Double number = Values.toNumber(args.get(1));
    return number == null ? 0 : number.intValue();
  }

  private Object setProtocol(Args args) {
    int version = onlyNumber(args, "setresp");
    if (version != 2 && version != 3) {
      throw misuse("RESP version must be 2 or 3.");
    }
    run.get().resp3 = version == 3;
    return Values.of();
  }

  private Object setReplication(Args args) {
    int targets = onlyNumber(args, "set_repl");
    if ((targets & ~(TO_LOG | TO_REPLICAS)) != 0) {
      throw misuse("Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.");
    } else if (targets != (TO_LOG | TO_REPLICAS)
        && ClusterSettings.isReplicated(run.get().call.config())) {
      throw misuse(
          "Only REPL_ALL is allowed with cluster-replicas, where every copy needs every write.");
    }
    run.get().audience =
        switch (targets) {
          case TO_LOG -> Effect.Audience.LOG;
          case TO_REPLICAS -> Effect.Audience.REPLICAS;
          case 0 -> Effect.Audience.NOBODY;
          default -> Effect.Audience.ALL;
        };
    return Values.of();
  }

  private static Object log(Args args) {
    if (args.count() < 2) {
      throw misuse("redis.log() requires two arguments or more.");
    }
    Double level = Values.toNumber(args.get(1));
    if (level == null) {
      throw misuse("First argument must be a number (log level).");
    } else if (level.intValue() < 0 || level.intValue() >= LEVELS.size()) {
      throw misuse("Invalid log level.");
    }
    StringJoiner line = new StringJoiner(" ");
    for (Object word : args.from(2)) {
      String text = Values.toText(word);
      if (text != null) {
        // One call makes one line, of bounded length, whatever is in the text.
        int room = Math.max(0, LONGEST_LINE - line.length());
        line.add(text.substring(0, Math.min(room, text.length())));
      }
    }
    args.machine().spend(LONGEST_LINE);
    String message = Bytes.of(line.toString()).toUtf8().replaceAll("\\p{Cntrl}", " ");
    LOG.atLevel(LEVELS.get(level.intValue())).log("{}", message);
    return Values.of();
  }
}
