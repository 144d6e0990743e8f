package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.engine.check.Interceptor.Verdict;
import dev.vesper.engine.check.Interceptors;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.keyspace.Prefetch;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.InputQueue;
import dev.vesper.session.Session;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs one session's commands in order. They wait while it is blocked, while it has too many unread
 * replies, during a pause, and while a suspended command holds the server.
 */
final class SessionRunner {
  private final CommandTable commands;
  private final Keyspace keyspace;
  private final ServerClock time;
  private final Clients clients;
  private final Statistics statistics;
  private final Interceptors interceptors;
  private final Pause pause;
  private final Hold hold;
  private final Turns turns;
  private final CommandCycle cycle;

  SessionRunner(
      CommandTable commands,
      Keyspace keyspace,
      ServerClock time,
      Clients clients,
      Statistics statistics,
      Interceptors interceptors,
      Pause pause,
      Hold hold,
      Turns turns,
      CommandCycle cycle) {
    this.commands = commands;
    this.keyspace = keyspace;
    this.time = time;
    this.clients = clients;
    this.statistics = statistics;
    this.interceptors = interceptors;
    this.pause = pause;
    this.hold = hold;
    this.turns = turns;
    this.cycle = cycle;
  }

  /** Goes on at most until the clock's nanoseconds have reached the end. */
  void run(Session session, long end) {
    InputQueue input = session.input();
    session.details().setActiveAt(keyspace.now());
    clients.sessions().flushSoon(session);
    while (!input.isEmpty()
        && session.waiter() == null
        && !session.isBacklogged()
        && !session.isShed()) {
      if (time.nanos() - end >= 0) {
        clients.sessions().runSoon(session);
        return;
      }
      Bytes[] args = input.peek();
      Command command = commands.find(args);
      if (input.hasEnded() && isAbandoned(session, command, args)) {
        clients.end(session, Session.State.CLOSED);
        return;
      }
      if (hold.keepsWaiting(session)
          || pause.congests(session, command, args)
          || pause.holdsBack(session, command, args)) {
        turns.stall(session);
        return;
      }
      if (input.position() % Prefetch.WINDOW == 0) {
        prefetch(session, input.batch(), input.position());
      }
      if (input.mayHoldBlobs() && !isDoneWithArgumentsAtItsEnd(command)) {
        keepOnHeap(args);
      }
      if (interceptors.isEmpty() || session.isInternal()) {
        cycle.run(session, command, input.take());
      } else if (!follow(interceptors.intercept(session, command, args), session, command)) {
        break;
      }
    }
    if (input.hasEnded() && !session.isReplying()) {
      endIfDone(session);
    }
  }

  /** What stores or publishes its arguments is done with them when it ends. Others may not be. */
  private static boolean isDoneWithArgumentsAtItsEnd(@Nullable Command command) {
    return command != null
        && !command.has(Flag.BLOCKING)
        && (command.has(Flag.DENYOOM)
            || (command.has(Flag.PUBSUB) && command.has(Flag.MAY_REPLICATE)));
  }

  private static void keepOnHeap(Bytes[] words) {
    for (Bytes word : words) {
      word.onHeap();
    }
  }

  /** False if the command has to wait. */
  private boolean follow(Verdict verdict, Session session, @Nullable Command command) {
    switch (verdict) {
      case HERE -> cycle.run(session, command, session.input().take());
      case TAKEN -> {
        keepOnHeap(session.input().take());
        session.input().releaseTaken();
      }
      case STALL -> turns.stall(session);
      case WAIT -> {}
    }
    return verdict == Verdict.HERE || verdict == Verdict.TAKEN;
  }

  /**
   * For a client that sends no more. As in Redis, what a pause holds back then never runs. Nor does
   * a wait for an item, unless the client has only just asked and may still be listening.
   */
  private boolean isAbandoned(Session session, @Nullable Command command, Bytes[] args) {
    if (session.isReplying() || !interceptors.mayEnd(session)) {
      return false;
    }
    boolean late = session.input().hasWaited() || session.state() == Session.State.ORPHANED;
    return pause.holdsBack(session, command, args)
        || (late
            && command != null
            && command.has(Flag.BLOCKING)
            && command.has(Flag.WRITE)
            && session.transaction() == null);
  }

  /** A blocked client that has hung up must not take an item that it cannot receive. */
  private void endIfDone(Session session) {
    InputQueue input = session.input();
    if (interceptors.mayEnd(session)
        && !session.isEnded()
        && (input.isEmpty() || session.waiter() != null)) {
      if (input.error() != null && session.waiter() == null) {
        ErrorReply error = ErrorReply.parse(input.error());
        statistics.countError(error);
        session.reply().error(error);
      }
      clients.end(session, Session.State.CLOSED);
    }
  }

  /** The first argument is nearly always a key, and a wrong guess costs only its hash. */
  private void prefetch(Session session, List<Bytes[]> batch, int from) {
    int to = Math.min(batch.size(), from + Prefetch.WINDOW);
    Database database = keyspace.database(session.database());
    if (to - from > 1 && database.size() > 0) {
      Prefetch prefetch = database.prefetch(to - from);
      for (int i = from; i < to; i++) {
        Bytes[] args = batch.get(i);
        if (args.length > 1) {
          prefetch.add(args[1]);
        }
      }
      prefetch.run();
    }
  }
}
