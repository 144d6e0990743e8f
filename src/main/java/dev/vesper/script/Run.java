package dev.vesper.script;

import static dev.vesper.command.CommandException.error;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.Effect;
import dev.vesper.command.Gate;
import dev.vesper.command.NestedCalls;
import dev.vesper.command.Suspension;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One run of a script or a function. */
final class Run implements NestedCalls.Script {
  /** By the command that kills it. */
  enum Kind {
    SCRIPT,
    FUNCTION;

    ErrorReply busy() {
      return ErrorCode.BUSY.reply(
          "Redis is busy running a script. You can only call "
              + name()
              + " KILL or SHUTDOWN NOSAVE.");
    }
  }

  final Call call;
  final Kind kind;

  /** The digest, or the function's name. */
  final String name;

  private final boolean readOnly;
  final int database;

  /** A script with flags meets the gates before it starts, and any other at its first write. */
  private final boolean admitted;

  private final boolean spansSlots;
  private final boolean stale;

  /** Whether the script gets its replies in RESP3. */
  boolean resp3;

  /** Where its writes go. */
  Effect.Audience audience = Effect.Audience.ALL;

  boolean wrote;
  boolean killed;

  /** The command that the script waits for. */
  @Nullable Suspension awaited;

  /** When it first had to let the event loop go on, or else 0. */
  long slowSince;

  boolean busy;

  /** Refuses a script whose flags, if it has any, say that it writes where it cannot. */
  Run(
      ScriptHost host,
      Call call,
      Kind kind,
      String name,
      @Nullable Set<ScriptFlag> flags,
      boolean readOnlyCommand) {
    this.call = call;
    this.kind = kind;
    this.name = name;
    this.readOnly = readOnlyCommand || !mayWrite(flags);
    this.database = call.session().database();
    this.admitted = flags != null;
    this.spansSlots = flags != null && flags.contains(ScriptFlag.ALLOW_CROSS_SLOT_KEYS);
    if (flags != null
        && flags.contains(ScriptFlag.NO_CLUSTER)
        && call.config().get(ClusterSettings.ENABLED)) {
      throw error("Can not run script on cluster, 'no-cluster' flag is set.");
    }
    if (flags != null && mayWrite(flags)) {
      ErrorReply refusal = host.writeRefusal(call.session(), !flags.contains(ScriptFlag.ALLOW_OOM));
      if (refusal != null && !refusal.is(ErrorCode.MASTERDOWN)) {
        throw new CommandException(refusal);
      }
      if (readOnlyCommand) {
        throw error("Can not execute a script with write flag using *_ro command.");
      }
    }
    this.stale = host.isStale() && !call.session().isInternal();
    if (stale && (flags == null || !flags.contains(ScriptFlag.ALLOW_STALE))) {
      throw new CommandException(Gate.STALE);
    }
  }

  static boolean mayWrite(@Nullable Set<ScriptFlag> flags) {
    return flags == null || !flags.contains(ScriptFlag.NO_WRITES);
  }

  @Override
  public Call call() {
    return call;
  }

  @Override
  public boolean isReadOnly() {
    return readOnly;
  }

  @Override
  public boolean isStale() {
    return stale;
  }

  @Override
  public boolean spansSlots() {
    return spansSlots;
  }

  /** Once a script has written, stopping it would leave its work half done. */
  @Override
  public boolean meetsGates() {
    return !wrote && !admitted;
  }
}
