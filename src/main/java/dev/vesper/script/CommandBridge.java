package dev.vesper.script;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.NestedCalls;
import dev.vesper.lua.Args;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Request;
import dev.vesper.memory.Account;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.ReplyBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs commands for a script: {@code redis.call} and {@code redis.pcall}. */
final class CommandBridge {
  /** What a command counts against the budget, so that a loop of them soon sees the clock. */
  private static final int FAST_STEPS = 100;

  private static final int SLOW_STEPS = 1000;

  private static final ErrorReply UNKNOWN =
      ErrorCode.ERR.reply("Unknown Redis command called from script");

  private final CommandTable commands;
  private final NestedCalls nested;
  private final ScriptHost host;
  private final ReplyBuffer replies;

  CommandBridge(CommandTable commands, NestedCalls nested, ScriptHost host, Account account) {
    this.commands = commands;
    this.nested = nested;
    this.host = host;
    this.replies =
        new ReplyBuffer(
            account,
            new RespWriter.Owner() {
              @Override
              public boolean mayRefuse() {
                return host.hasChangedNothing();
              }
            });
  }

  /** The command's reply. An error is raised, or else returned as a table. */
  @Nullable Object call(Run run, Args args, boolean raises) {
    Machine machine = args.machine();
    Bytes[] words;
    try {
      words = words(args);
    } catch (CommandException e) {
      return misused(e.reply(), raises);
    }
    commands.renames().apply(words);
    Command command = commands.find(words);
    if (command == null) {
      return misused(UNKNOWN, raises);
    }
    ErrorReply refusal = nested.refusal(run.call, run, command, words);
    if (refusal != null) {
      return failed(RedisLibrary.counted(refusal.line()), raises);
    }
    machine.spend(command.has(Flag.FAST) ? FAST_STEPS : SLOW_STEPS);
    run.wrote |= command.has(Flag.WRITE);
    replies.clear();
    replies.writer().setResp3(run.resp3);
    run.awaited = nested.run(run.call, command, words, replies, run.audience);
    return run.awaited == null
        ? reply(machine, raises)
        : new Request.Await(none -> reply(machine, raises));
  }

  private @Nullable Object misused(ErrorReply error, boolean raises) {
    host.countError(error);
    return failed(RedisLibrary.counted(error.line()), raises);
  }

  /** {@code redis.acl_check_cmd}. Whether the caller's user may run a command. */
  boolean isPermitted(Run run, Args args) {
    Bytes[] words;
    try {
      words = words(args);
    } catch (CommandException e) {
      throw LuaError.of(RedisLibrary.failure(String.valueOf(e.getMessage())));
    }
    commands.renames().apply(words);
    Command command = commands.find(words);
    if (command == null) {
      throw RedisLibrary.misuse("Invalid command passed to redis.acl_check_cmd()");
    } else if (!command.accepts(words)) {
      throw RedisLibrary.misuse("Wrong number of args for redis.acl_check_cmd()");
    }
    return host.allows(run.call.session(), command, words);
  }

  private static Bytes[] words(Args args) {
    if (args.count() == 0) {
      throw error("Please specify at least one argument for this redis lib call");
    }
    Bytes[] words = new Bytes[args.count()];
    long size = 0;
    for (int i = 0; i < words.length; i++) {
      Object value = args.get(i + 1);
      if (value instanceof String text) {
        size += text.length();
        args.machine().checkMemory(size);
        words[i] = Bytes.of(text);
      } else if (value instanceof Double number) {
        words[i] = Doubles.format(number);
      } else {
        throw error("Lua redis lib command arguments must be strings or integers");
      }
    }
    args.machine().scan(size);
    return words;
  }

  private @Nullable Object reply(Machine machine, boolean raises) {
    List<Bytes> chunks = replies.writer().drain();
    // The chunks, and the one array that they are joined in.
    machine.checkMemory(chunks.size() > 1 ? RespWriter.weight(chunks) : 0);
    ReplyDecoder decoder = new ReplyDecoder(machine, chunks);
    boolean isError = decoder.isError();
    Object reply = decoder.decode();
    return isError ? failed(reply, raises) : reply;
  }

  private static @Nullable Object failed(@Nullable Object error, boolean raises) {
    if (raises) {
      throw LuaError.of(error);
    }
    return error;
  }
}
