package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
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

  /** Leaves to the other what this one lets pass. */
  default Interceptor before(Interceptor other) {
    return (session, command, args) -> {
      Verdict verdict = intercept(session, command, args);
      return verdict == Verdict.HERE ? other.intercept(session, command, args) : verdict;
    };
  }
}
