package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import dev.vesper.type.Value;
import org.jspecify.annotations.Nullable;

/**
 * A time in which all commands wait, or all that could change the data: CLIENT PAUSE or FAILOVER.
 */
public final class Pause {
  private final Server server;
  private boolean byClient;
  private boolean byFailover;
  private boolean everything;
  private long until;

  Pause(Server server) {
    this.server = server;
  }

  /** A pause under way gets no shorter, and no milder. */
  public void begin(long deadline, boolean all) {
    until = byClient ? Math.max(until, deadline) : deadline;
    everything |= all;
    byClient = true;
    apply();
  }

  public void end() {
    byClient = false;
    everything = false;
    apply();
  }

  public void beginForFailover() {
    byFailover = true;
    apply();
  }

  public void endForFailover() {
    byFailover = false;
    apply();
  }

  private void apply() {
    server.keyspace().setFrozen(Keyspace.Freeze.PAUSE, isActive());
    server.scheduler().releaseStalled();
  }

  public boolean isActive() {
    return byClient || byFailover;
  }

  long deadline() {
    return byClient ? until : Value.NEVER;
  }

  boolean holdsBack(Session session, @Nullable Command command, Bytes[] args) {
    if (session.isInternal()
        || session.details().role() == ClientDetails.Role.REPLICA
        || command == null) {
      return false;
    }
    Transaction transaction = session.transaction();
    if (transaction != null && command.name().equals("exec")) {
      return everything
          || transaction.commands().stream()
              .anyMatch(queued -> holdsBack(session, server.commands().find(queued), queued));
    }
    return everything || command.mayReplicate(args);
  }
}
