package dev.vesper.engine.check;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.NestedCalls;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/** Has a say in each command before it runs: a cluster's router, or the faults of a test. */
@FunctionalInterface
public interface Interceptor {
  /** What becomes of a session's next command. */
  enum Verdict {
    /** It is dispatched as usual. */
    HERE,
    /** The interceptor has forwarded or answered it. */
    TAKEN,
    /** Not yet. The interceptor will wake the session. */
    WAIT,
    /** Not until stalled sessions are released. */
    STALL
  }

  /** The command is null if the words name none. Internal sessions are not intercepted. */
  Verdict intercept(Session session, @Nullable Command command, Bytes[] args);

  /** The session has no more input. False while other nodes still owe it replies. */
  default boolean mayEnd(Session session) {
    return true;
  }

  /** CLIENT UNBLOCK for a session that {@link Session#isBlocked} on another node. */
  default void unblock(Session session, @Nullable ErrorReply error) {}

  /** The error if the script may not touch the keys of this command, or null. */
  default @Nullable ErrorReply scriptRefusal(
      NestedCalls.Script script, Command command, Bytes[] args) {
    return null;
  }
}
