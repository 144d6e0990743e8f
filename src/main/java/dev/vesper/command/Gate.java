package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.engine.Server;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/** A state of the server in which some commands are refused, such as loading or a full disk. */
@FunctionalInterface
public interface Gate {
  /** The refusal of a replica that {@link Server#isStale}. */
  String STALE = "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.";

  /** The error reply, or null to let the command pass. */
  @Nullable String refusal(Session session, Command command, Bytes[] args);

  /** Whether a failing disk stops the command. PING is among them, so that monitors notice. */
  static boolean needsDisk(Session session, Command command) {
    return !session.isInternal() && (command.has(Flag.WRITE) || command.name().equals("ping"));
  }
}
