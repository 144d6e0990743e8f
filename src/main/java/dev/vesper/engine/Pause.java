package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import dev.vesper.type.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A time in which all commands wait, or all that could change the data: CLIENT PAUSE, FAILOVER, or
 * a log that is far behind.
 */
public final class Pause {
  private final CommandTable commands;

  private final Turns turns;
  private boolean byClient;
  private boolean byFailover;
  private boolean everything;
  private long until;
  private final List<Predicate<Session>> congestions = new ArrayList<>();

  Pause(CommandTable commands, Turns turns) {
    this.commands = commands;

    this.turns = turns;
  }

  /** A pause under way gets no shorter, and no milder. */
  public void begin(long deadline, boolean all) {
    until = byClient ? Math.max(until, deadline) : deadline;
    everything |= all;
    byClient = true;
    review();
  }

  public void end() {
    byClient = false;
    everything = false;
    review();
  }

  public void beginForFailover() {
    byFailover = true;
    review();
  }

  public void endForFailover() {
    byFailover = false;
    review();
  }

  /** Makes the writes of these sessions wait. */
  public void beginCongestion(Predicate<Session> affected) {
    congestions.add(affected);
  }

  public void endCongestion(Predicate<Session> affected) {
    congestions.remove(affected);
    turns.releaseStalled();
  }

  /** Lets those who wait look again, as fewer may be affected now. */
  public void review() {
    turns.releaseStalled();
  }

  /** A congestion does not count. */
  public boolean isActive() {
    return byClient || byFailover;
  }

  long deadline() {
    return byClient ? until : Value.NEVER;
  }

  boolean congests(Session session, @Nullable Command command, Bytes[] args) {
    return !congestions.isEmpty()
        && command != null
        && (command.mayReplicate(args) || command.has(Flag.RUNS_QUEUE))
        && congestions.stream().anyMatch(affected -> affected.test(session));
  }

  boolean holdsBack(Session session, @Nullable Command command, Bytes[] args) {
    if (!isActive()
        || session.isInternal()
        || session.details().role() == ClientDetails.Role.REPLICA
        || command == null) {
      return false;
    }
    Transaction transaction = session.transaction();
    if (transaction != null && command.has(Flag.RUNS_QUEUE)) {
      return everything
          || transaction.commands().stream()
              .anyMatch(queued -> holdsBack(session, commands.find(queued), queued));
    }
    return everything || command.mayReplicate(args);
  }
}
