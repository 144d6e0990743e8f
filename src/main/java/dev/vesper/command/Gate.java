package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/** A state of the server in which some commands are refused, such as loading or a full disk. */
@FunctionalInterface
public interface Gate {
  /** The refusal of a gate that {@link #isStale}. */
  ErrorReply STALE =
      ErrorCode.MASTERDOWN.reply(
          "Link with MASTER is down and replica-serve-stale-data is set to 'no'.");

  /** Null lets the command pass. */
  @Nullable ErrorReply refusal(Session session, Command command, Bytes[] args);

  /** Whether it is that of a replica that has lost its master, and may not serve what it has. */
  default boolean isStale() {
    return false;
  }

  /** Whether a failing disk stops the command. */
  static boolean needsDisk(Session session, Command command) {
    return !session.isInternal() && (command.has(Flag.WRITE) || command.has(Flag.PROBES_HEALTH));
  }
}
