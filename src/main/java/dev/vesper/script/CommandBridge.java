package dev.vesper.script;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.Flag;
import dev.vesper.engine.Router;
import dev.vesper.lua.Args;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Request;
import dev.vesper.resp.wire.RespWriter;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Runs commands for a script: {@code redis.call} and {@code redis.pcall}. */
final class CommandBridge {
  /** What a command counts against the budget, so that a loop of them soon sees the clock. */
  private static final int FAST_STEPS = 100;

  private static final int SLOW_STEPS = 1000;

  private final RespWriter replies;

  CommandBridge(RespWriter replies) {
    this.replies = replies;
  }

  /** The command's reply. An error is raised, or else returned as a table. */
  @Nullable Object call(Run run, Args args, boolean raises) {
    Machine machine = args.machine();
    Call inner;
    try {
      Bytes[] words = words(args);
      Command command = admit(run, words);
      machine.spend(command.has(Flag.FAST) ? FAST_STEPS : SLOW_STEPS);
      run.wrote |= command.has(Flag.WRITE);
      replies.truncate(0);
      replies.setResp3(run.resp3);
      inner = run.call.run(command, words, replies, run.audience);
    } catch (CommandException refused) {
      String text = String.valueOf(refused.getMessage());
      run.call.server().statistics().countError(text);
      return failed(RedisLibrary.counted(text), raises);
    }
    if (inner.isSuspended()) {
      run.awaited = inner;
      return new Request.Await(none -> reply(machine, raises));
    }
    return reply(machine, raises);
  }

  /** {@code redis.acl_check_cmd}. Whether the caller's user may run a command. */
  static boolean isPermitted(Run run, Args args) {
    Bytes[] words;
    try {
      words = words(args);
    } catch (CommandException e) {
      throw LuaError.of(RedisLibrary.failure(String.valueOf(e.getMessage())));
    }
    Command command = run.call.server().commands().find(words);
    if (command == null) {
      throw RedisLibrary.misuse("Invalid command passed to redis.acl_check_cmd()");
    } else if (!command.accepts(words)) {
      throw RedisLibrary.misuse("Wrong number of args for redis.acl_check_cmd()");
    }
    return run.call.server().dispatcher().guard().allows(run.call.session(), command, words);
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

  /** The command, if the script may run it now. */
  private static Command admit(Run run, Bytes[] words) {
    Command command = run.call.server().commands().find(words);
    String refusal =
        command == null
            ? "ERR Unknown Redis command called from script"
            : refusal(run, command, words);
    if (refusal == null) {
      return Objects.requireNonNull(command);
    }
    if (command != null) {
      command.statistics().countRejection();
    }
    throw new CommandException(refusal);
  }

  private static @Nullable String refusal(Run run, Command command, Bytes[] words) {
    if (!command.accepts(words)) {
      return "ERR Wrong number of args calling Redis command from script";
    } else if (command.has(Flag.NOSCRIPT)) {
      return "ERR This Redis command is not allowed from script";
    } else if (run.readOnly && command.mayReplicate(words)) {
      return "ERR Write commands are not allowed from read-only scripts.";
    } else if (run.stale && !command.has(Flag.STALE)) {
      return "ERR Can not execute the command on a stale replica";
    }
    Router router = run.call.server().router();
    String astray =
        router == null ? null : router.scriptRefusal(run.call, command, words, run.spansSlots);
    if (astray != null) {
      return astray;
    }
    // Once a script has written, stopping it would leave its work half done.
    return command.has(Flag.WRITE) && !run.wrote && !run.admitted
        ? run.call.server().dispatcher().gateRefusal(run.call.session(), command, words)
        : null;
  }

  private @Nullable Object reply(Machine machine, boolean raises) {
    List<Bytes> chunks = replies.drain();
    // The chunks, and the one array that they are joined in.
    machine.checkMemory(chunks.size() > 1 ? RespWriter.weight(chunks) : 0);
    ReplyDecoder decoder = new ReplyDecoder(chunks);
    boolean isError = decoder.isError();
    Object reply = decoder.decode(machine);
    return isError ? failed(reply, raises) : reply;
  }

  private static @Nullable Object failed(@Nullable Object error, boolean raises) {
    if (raises) {
      throw LuaError.of(error);
    }
    return error;
  }
}
