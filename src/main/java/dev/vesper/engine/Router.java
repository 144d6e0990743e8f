package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/** A cluster's say in where commands run. A single server has none. */
public interface Router extends Interceptor {
  /** The session has no more input. False while other nodes still owe it replies. */
  boolean mayEnd(Session session);

  /** CLIENT UNBLOCK for a session that {@link Session#isBlocked} on another node. */
  void unblock(Session session, @Nullable String error);

  /** The error if the script may not touch the keys of this command, or null. */
  @Nullable String scriptRefusal(Call script, Command command, Bytes[] args, boolean maySpanSlots);

  /** Whether the keyspace may hold keys of other nodes, as it does while slots move. */
  boolean hasStrays();

  boolean owns(Bytes key);
}
