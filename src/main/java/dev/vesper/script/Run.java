package dev.vesper.script;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.Gate;
import dev.vesper.engine.Effects;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One run of a script or a function. */
final class Run {
  /** By the command that kills it. */
  enum Kind {
    SCRIPT,
    FUNCTION;

    String busy() {
      return "BUSY Redis is busy running a script. You can only call "
          + name()
          + " KILL or SHUTDOWN NOSAVE.";
    }
  }

  private static final Bytes[] ADDITION = {Bytes.of("incr"), Bytes.EMPTY};
  private static final Bytes[] REMOVAL = {Bytes.of("del"), Bytes.EMPTY};

  final Call call;
  final Kind kind;

  /** The digest, or the function's name. */
  final String name;

  final boolean readOnly;
  final int database;

  /** A script with flags meets the gates before it starts, and any other at its first write. */
  final boolean admitted;

  /** Whether, in a cluster, it may touch keys of several slots of its node. */
  final boolean spansSlots;

  /** Whether it runs, by {@code allow-stale}, on a replica that now serves no data. */
  final boolean stale;

  /** Whether the script gets its replies in RESP3. */
  boolean resp3;

  /** Where its writes go. */
  Effects.Audience audience = Effects.Audience.ALL;

  boolean wrote;
  boolean killed;

  /** The command that the script waits for. */
  @Nullable Call awaited;

  /** When it first had to let the event loop go on, or else 0. */
  long slowSince;

  boolean busy;

  /** Refuses a script whose flags, if it has any, say that it writes where it cannot. */
  Run(Call call, Kind kind, String name, @Nullable Set<ScriptFlag> flags, boolean readOnlyCommand) {
    this.call = call;
    this.kind = kind;
    this.name = name;
    this.readOnly = readOnlyCommand || !mayWrite(flags);
    this.database = call.session().database();
    this.admitted = flags != null;
    this.spansSlots = flags != null && flags.contains(ScriptFlag.ALLOW_CROSS_SLOT_KEYS);
    if (flags != null && flags.contains(ScriptFlag.NO_CLUSTER) && call.server().router() != null) {
      throw error("Can not run script on cluster, 'no-cluster' flag is set.");
    }
    if (flags != null && mayWrite(flags)) {
      checkWritesPass(call, flags);
      if (readOnlyCommand) {
        throw error("Can not execute a script with write flag using *_ro command.");
      }
    }
    this.stale = call.server().isStale() && !call.session().isInternal();
    if (stale && (flags == null || !flags.contains(ScriptFlag.ALLOW_STALE))) {
      throw new CommandException(Gate.STALE);
    }
  }

  static boolean mayWrite(@Nullable Set<ScriptFlag> flags) {
    return flags == null || !flags.contains(ScriptFlag.NO_WRITES);
  }

  /** Asks the gates about a write that adds data or, if a full memory is no matter, removes it. */
  private static void checkWritesPass(Call call, Set<ScriptFlag> flags) {
    Bytes[] words = flags.contains(ScriptFlag.ALLOW_OOM) ? REMOVAL : ADDITION;
    Command command = Objects.requireNonNull(call.server().commands().find(words));
    String refusal = call.server().dispatcher().gateRefusal(call.session(), command, words);
    if (refusal != null && !refusal.equals(Gate.STALE)) {
      throw new CommandException(refusal);
    }
  }
}
