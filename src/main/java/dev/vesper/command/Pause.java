package dev.vesper.command;

import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import dev.vesper.type.Bytes;
import dev.vesper.type.Value;

/** CLIENT PAUSE: a time in which all commands wait, or all that could change the data. */
public final class Pause {
  private final Server server;
  private boolean active;
  private boolean everything;
  private long until;

  Pause(Server server) {
    this.server = server;
  }

  /** A pause under way gets no shorter, and no milder. */
  public void begin(long deadline, boolean all) {
    until = active ? Math.max(until, deadline) : deadline;
    everything = all || (active && everything);
    active = true;
    server.keyspace().setFrozen(true);
  }

  public void end() {
    active = false;
    server.keyspace().setFrozen(false);
    server.scheduler().releaseStalled();
  }

  public boolean isActive() {
    return active;
  }

  long deadline() {
    return active ? until : Value.NEVER;
  }

  boolean holdsBack(Session session, Bytes[] args) {
    Command command = server.commands().find(args);
    if (session.isInternal() || command == null) {
      return false;
    }
    Transaction transaction = session.transaction();
    if (transaction != null && command.name().equals("exec")) {
      return everything
          || transaction.commands().stream().anyMatch(queued -> holdsBack(session, queued));
    }
    return everything || command.mayReplicate(args);
  }
}
