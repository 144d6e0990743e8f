package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.ReplyBuffer;
import dev.vesper.session.Transaction;
import org.jspecify.annotations.Nullable;

/** How a transaction or a script runs its commands. */
public interface NestedCalls {
  /** What a running script's flags, and its writes so far, allow its next command. */
  interface Script {
    Call call();

    boolean isReadOnly();

    /** Whether it runs, by {@code allow-stale}, on a replica that now serves no data. */
    boolean isStale();

    /** Whether, in a cluster, it may touch keys of several slots of its node. */
    boolean spansSlots();

    /** Whether a full memory or a failing disk may still stop its writes. */
    boolean meetsGates();
  }

  /** Throws if the server's state has changed so that the queued commands cannot all run. */
  void admit(Call exec, Transaction transaction);

  /** Reserves memory for all of them, or throws. */
  void reserve(Call exec, Transaction transaction);

  /** Why the command may not run, which is counted, or null. A transaction has no script. */
  @Nullable ErrorReply refusal(Call outer, @Nullable Script script, Command command, Bytes[] words);

  /** Runs a command as part of another. Returns null if it is over. */
  @Nullable Suspension run(
      Call outer, Command command, Bytes[] words, ReplyBuffer replies, Effect.Audience audience);
}
