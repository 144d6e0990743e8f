package dev.vesper.engine;

import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.write.Shard;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.BlockedClients;
import dev.vesper.session.Session;
import dev.vesper.session.Sessions;
import dev.vesper.session.Waiter;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Runs blocked commands again when their keys change, and ends those whose wait is over. */
public final class BlockedCommands {
  private final CommandTable commands;
  private final Shard shard;
  private final BlockedClients blocked;
  private final Sessions sessions;
  private final Dispatcher dispatcher;
  private final Statistics statistics;
  private final Turns turns;

  BlockedCommands(
      CommandTable commands,
      Shard shard,
      Sessions sessions,
      Dispatcher dispatcher,
      Statistics statistics,
      Turns turns) {
    this.commands = commands;
    this.shard = shard;
    this.blocked = shard.blocked();
    this.sessions = sessions;
    this.dispatcher = dispatcher;
    this.statistics = statistics;
    this.turns = turns;
  }

  /** A copy. */
  public List<Waiter> all() {
    return blocked.all();
  }

  /** Ends a client's wait with this error, or, if that is null, as its timeout would. */
  public void unblock(Waiter waiter, @Nullable ErrorReply error) {
    Session session = waiter.session();
    Command command = commandOf(waiter);
    session.beginReply();
    if (error == null) {
      waiter.condition().onTimeout().accept(session.reply());
    } else {
      session.reply().error(error);
      statistics.countFailure(command, error);
    }
    session.endReply();
    statistics.countCall(command);
    release(session);
    turns.plan();
  }

  /** Ends a client's wait, for a caller that gives the reply. */
  public void release(Session session) {
    blocked.unblock(session);
    sessions.runSoon(session);
  }

  /** Serves those whom the writes so far have woken. */
  void serve() {
    if (blocked.hasSignals()) {
      blocked.serve(shard.keyspace(), this::retry);
      shard.effects().commit();
    }
  }

  void tick() {
    blocked.signalTick();
    serve();
  }

  void timeOut(long now) {
    for (Waiter waiter; (waiter = blocked.overdue(now)) != null; ) {
      unblock(waiter, null);
    }
  }

  long nextDeadline() {
    return blocked.nextDeadline();
  }

  private void retry(Waiter waiter) {
    Session session = waiter.session();
    if (session.hasLeft()) {
      sessions.runSoon(session);
      return;
    }
    session.beginReply();
    Call call = dispatcher.dispatch(session, commandOf(waiter), waiter.command());
    session.endReply();
    shard.effects().commit();
    if (call == null || !call.isBlocked()) {
      release(session);
    }
  }

  private Command commandOf(Waiter waiter) {
    return Objects.requireNonNull(commands.find(waiter.command()));
  }
}
