package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.command.Gate;
import dev.vesper.engine.Interceptor.Verdict;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Prefetch;
import dev.vesper.session.InputQueue;
import dev.vesper.session.Session;
import dev.vesper.session.Sessions;
import dev.vesper.session.Waiter;
import dev.vesper.type.Value;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides whose command runs next.
 *
 * <p>A session's commands run in order. They wait while it is blocked, while it has too many unread
 * replies, and while a suspended command holds the server. After each command its effects are
 * committed and the clients that it woke are served, before any other command.
 */
public final class Scheduler {
  /** After so long, sockets and other clients get their turn. */
  private static final long TURN_NANOS = 5_000_000;

  private final Server server;
  private final Sessions sessions;
  private final Set<Session> stalled = new LinkedHashSet<>();
  private @Nullable Call holder;
  private @Nullable Gate busy;
  private @Nullable Interceptor interceptor;
  private @Nullable Predicate<Session> congestion;
  private @Nullable Runnable interruption;

  /** The id of the session whose commands are being run, or zero. */
  private long running;

  private boolean turning;
  private boolean turnIsPlanned;
  private long alarmAt = Value.NEVER;

  Scheduler(Server server) {
    this.server = server;
    this.sessions = server.sessions();
  }

  /** The session has news: commands, room for replies, or the end of its input. */
  public void wake(Session session) {
    sessions.runSoon(session);
    turn();
  }

  /** Whether a suspended command holds the server, so that the keyspace must be left alone. */
  public boolean isHeld() {
    return holder != null;
  }

  boolean isHeldBy(Session session) {
    return holder != null && holder.session().equals(session);
  }

  boolean isRunning(Session session) {
    return session.id() == running;
  }

  /** Sets how a shutdown can cut short the command that is being suspended. */
  public void onInterrupt(Runnable action) {
    interruption = action;
  }

  /** Whether what holds the server can be cut short. */
  public boolean isInterruptible() {
    return holder != null && interruption != null;
  }

  public void interrupt() {
    Runnable action = interruption;
    interruption = null;
    if (action != null) {
      action.run();
    }
  }

  /** Makes the writes of these sessions wait, or, with null, lets all go on. */
  public void holdWritesOf(@Nullable Predicate<Session> affected) {
    congestion = affected;
    if (affected == null) {
      releaseStalled();
    }
  }

  /** Until the hold ends, others' commands do not wait: they pass this gate or are refused. */
  public void refuseWhileHeld(Gate gate) {
    busy = gate;
    server.dispatcher().close(gate);
    releaseStalled();
  }

  /** The interceptor is asked about each command, before any that was added earlier. */
  public void addInterceptor(Interceptor added) {
    interceptor = interceptor == null ? added : added.before(interceptor);
  }

  /** Completes at a moment when no command is under way. */
  public Future<Void> betweenCommands() {
    return Future.future(this::completeWhenFree);
  }

  private void completeWhenFree(Promise<Void> free) {
    if (holder == null) {
      free.complete();
    } else {
      server.loop().after(10, () -> completeWhenFree(free));
    }
  }

  /** Runs what can run, and sends the replies. */
  public void turn() {
    if (turning) {
      return;
    }
    turning = true;
    try {
      if (!server.recovery().isHalted()) {
        runSessions();
      }
    } finally {
      turning = false;
      flush();
    }
    if (sessions.hasAnyToRun() && !server.recovery().isHalted()) {
      planTurn();
    }
    setAlarm();
  }

  private void runSessions() {
    Session session = null;
    try {
      if (holder == null) {
        server.time().refresh();
        timeOutWaiters();
      }
      long end = server.time().lap() + TURN_NANOS;
      while (sessions.hasAnyToRun() && server.time().nanos() - end < 0) {
        session = sessions.nextToRun();
        running = session.id();
        run(session, end);
      }
    } catch (RuntimeException | Error e) {
      server.recovery().recover(session, e);
    } finally {
      running = 0;
    }
  }

  /** Hands replies to their peers, but never half of one. */
  private void flush() {
    for (Session session; (session = sessions.nextToFlush()) != null; ) {
      try {
        if (!session.isReplying()) {
          if (session.isShed() && session.state() != Session.State.ABORTED) {
            server.pressure().close(session);
          }
          session.peer().flush(session);
        }
      } catch (RuntimeException | Error e) {
        server.recovery().recover(session, e);
      }
    }
  }

  private void planTurn() {
    if (!turnIsPlanned) {
      turnIsPlanned = true;
      server
          .loop()
          .later(
              () -> {
                turnIsPlanned = false;
                turn();
              });
    }
  }

  private void run(Session session, long end) {
    InputQueue input = session.input();
    session.details().setActiveAt(server.keyspace().now());
    sessions.flushSoon(session);
    while (!input.isEmpty()
        && session.waiter() == null
        && !session.isBacklogged()
        && !session.isShed()) {
      if (server.time().nanos() - end >= 0) {
        sessions.runSoon(session);
        return;
      }
      Bytes[] args = input.peek();
      Command command = server.commands().find(args);
      if (input.hasEnded() && isAbandoned(session, command, args)) {
        server.end(session, Session.State.CLOSED);
        return;
      }
      if (mustWait(session, command, args)) {
        stall(session);
        return;
      }
      if (input.position() % Prefetch.WINDOW == 0) {
        prefetch(session, input.batch(), input.position());
      }
      if (interceptor == null || session.isInternal()) {
        execute(session, command, input.take());
      } else if (!follow(interceptor.intercept(session, command, args), session, command)) {
        break;
      }
    }
    if (input.hasEnded() && !session.isReplying()) {
      endIfDone(session);
    }
  }

  /** False if the command has to wait. */
  private boolean follow(Verdict verdict, Session session, @Nullable Command command) {
    switch (verdict) {
      case HERE -> execute(session, command, session.input().take());
      case TAKEN -> {
        session.input().take();
        session.input().releaseTaken();
      }
      case STALL -> stall(session);
      case WAIT -> {}
    }
    return verdict == Verdict.HERE || verdict == Verdict.TAKEN;
  }

  private void stall(Session session) {
    stalled.add(session);
    session.input().markWaiting();
  }

  private boolean mustWait(Session session, @Nullable Command command, Bytes[] args) {
    if (holder != null && (busy == null || session.isReplying() || session.isInternal())) {
      return true;
    }
    if (congestion != null
        && command != null
        && congestion.test(session)
        && (command.mayReplicate(args) || command.name().equals("exec"))) {
      return true;
    }
    return isPaused(session, command, args);
  }

  private boolean isPaused(Session session, @Nullable Command command, Bytes[] args) {
    return server.pause().isActive() && server.pause().holdsBack(session, command, args);
  }

  /**
   * For a client that sends no more. As in Redis, what a pause holds back then never runs. Nor does
   * a wait for an item, unless the client has only just asked and may still be listening.
   */
  private boolean isAbandoned(Session session, @Nullable Command command, Bytes[] args) {
    if (session.isReplying() || (server.router() != null && !server.router().mayEnd(session))) {
      return false;
    }
    boolean late = session.input().hasWaited() || session.state() == Session.State.ORPHANED;
    return isPaused(session, command, args)
        || (late
            && command != null
            && command.has(Flag.BLOCKING)
            && command.has(Flag.WRITE)
            && session.transaction() == null);
  }

  /** A blocked client that has hung up must not take an item that it cannot receive. */
  private void endIfDone(Session session) {
    InputQueue input = session.input();
    Router router = server.router();
    if (router != null && !router.mayEnd(session)) {
      return;
    }
    if (!session.isEnded() && (input.isEmpty() || session.waiter() != null)) {
      if (input.error() != null && session.waiter() == null) {
        server.statistics().countError(input.error());
        session.reply().error(input.error());
      }
      server.end(session, Session.State.CLOSED);
    }
  }

  /** The first argument is nearly always a key, and a wrong guess costs only its hash. */
  private void prefetch(Session session, List<Bytes[]> batch, int from) {
    int to = Math.min(batch.size(), from + Prefetch.WINDOW);
    Database database = server.keyspace().database(session.database());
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

  private void execute(Session session, @Nullable Command command, Bytes[] args) {
    if (holder == null) {
      server.memory().makeRoom();
    }
    session.beginReply();
    if (session.isMaster()) {
      server.keyspace().setReplaying(true);
    }
    Call call = server.dispatcher().dispatch(session, command, args);
    if (call != null && call.isSuspended()) {
      holder = call;
      call.whenFinished(() -> endHold(session));
      return;
    }
    session.endReply();
    if (holder == null) {
      settle();
      server.time().refreshIfStale();
    }
    session.input().releaseTaken();
  }

  private void endHold(Session session) {
    holder = null;
    interruption = null;
    if (busy != null) {
      server.dispatcher().open(busy);
      busy = null;
    }
    session.endReply();
    settle();
    session.input().releaseTaken();
    releaseStalled();
    wake(session);
  }

  /** How many clients wait for a pause or a hold to end. */
  public int stalledCount() {
    return stalled.size();
  }

  public void releaseStalled() {
    stalled.forEach(sessions::runSoon);
    stalled.clear();
    if (!turning) {
      planTurn();
    }
  }

  /** Commits the effects so far, and serves the clients that they woke. */
  public void settle() {
    server.keyspace().setReplaying(false);
    server.effects().commit();
    server.keyspace().endWrite();
    if (server.blocked().hasSignals()) {
      server.blocked().serve(server.keyspace(), this::retry);
      server.effects().commit();
    }
    server.dispatcher().settled();
  }

  private void retry(Waiter waiter) {
    Session session = waiter.session();
    if (session.hasLeft()) {
      sessions.runSoon(session);
      return;
    }
    session.beginReply();
    Call call = server.dispatcher().dispatch(session, commandOf(waiter), waiter.command());
    session.endReply();
    server.effects().commit();
    if (call == null || !call.blocked) {
      server.blocked().unblock(session);
      sessions.runSoon(session);
    }
  }

  /** Ends a client's wait with this error, or, if that is null, as its timeout would. */
  public void unblock(Waiter waiter, @Nullable String error) {
    Session session = waiter.session();
    Command command = commandOf(waiter);
    session.beginReply();
    if (error == null) {
      waiter.condition().onTimeout().accept(session.reply());
    } else {
      server.dispatcher().replyWithFailure(command, session.reply(), error);
    }
    session.endReply();
    server.dispatcher().count(command);
    server.blocked().unblock(session);
    sessions.runSoon(session);
    if (!turning) {
      planTurn();
    }
  }

  private Command commandOf(Waiter waiter) {
    return Objects.requireNonNull(server.commands().find(waiter.command()));
  }

  private void timeOutWaiters() {
    long now = server.keyspace().cutoff();
    if (server.pause().deadline() < now) {
      server.pause().end();
    }
    for (Waiter waiter; (waiter = server.blocked().overdue(now)) != null; ) {
      unblock(waiter, null);
    }
  }

  /** Sees to a turn at the next deadline. Far ones are left to the ticks that come before them. */
  private void setAlarm() {
    long deadline = Math.min(server.blocked().nextDeadline(), server.pause().deadline());
    long wait = deadline - server.keyspace().now();
    if (deadline < alarmAt && wait <= 1000 && holder == null) {
      alarmAt = deadline;
      server
          .loop()
          .after(
              Math.max(0, wait) + 1,
              () -> {
                alarmAt = alarmAt == deadline ? Value.NEVER : alarmAt;
                turn();
              });
    }
  }
}
