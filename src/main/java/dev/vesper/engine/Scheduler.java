package dev.vesper.engine;

import dev.vesper.command.Loop;
import dev.vesper.engine.memory.Pressure;
import dev.vesper.session.Session;
import dev.vesper.session.Sessions;
import io.vertx.core.Future;
import io.vertx.core.Promise;

/** Gives the sessions that have commands their turns, and hands their replies over. */
public final class Scheduler {
  /** After so long, sockets and other clients get their turn. */
  private static final long TURN_NANOS = 5_000_000;

  private final Sessions sessions;
  private final Turns turns;
  private final Hold hold;
  private final Deadlines deadlines;
  private final SessionRunner runner;
  private final CommandCycle cycle;
  private final Pressure pressure;
  private final Recovery recovery;
  private final ServerClock time;
  private final Loop loop;

  Scheduler(
      Sessions sessions,
      Turns turns,
      Hold hold,
      Deadlines deadlines,
      SessionRunner runner,
      CommandCycle cycle,
      Pressure pressure,
      Recovery recovery,
      ServerClock time,
      Loop loop) {
    this.sessions = sessions;
    this.turns = turns;
    this.hold = hold;
    this.deadlines = deadlines;
    this.runner = runner;
    this.cycle = cycle;
    this.pressure = pressure;
    this.recovery = recovery;
    this.time = time;
    this.loop = loop;
  }

  /** The session has news: commands, room for replies, or the end of its input. */
  public void wake(Session session) {
    turns.wake(session);
  }

  /** Whether a suspended command holds the server, so that the keyspace must be left alone. */
  public boolean isHeld() {
    return hold.isActive();
  }

  /** Completes at a moment when no command is under way. */
  public Future<Void> betweenCommands() {
    return Future.future(this::completeWhenFree);
  }

  private void completeWhenFree(Promise<Void> free) {
    if (hold.isActive()) {
      loop.after(10, () -> completeWhenFree(free));
    } else {
      free.complete();
    }
  }

  /** Commits the effects so far, and serves the clients that they woke. */
  public void settle() {
    cycle.settle();
  }

  /** How many clients wait for a pause or a hold to end. */
  public int stalledCount() {
    return turns.stalledCount();
  }

  public void releaseStalled() {
    turns.releaseStalled();
  }

  /** Runs what can run, and sends the replies. */
  public void turn() {
    if (!turns.begin()) {
      return;
    }
    try {
      if (!recovery.isHalted()) {
        runSessions();
      }
    } finally {
      turns.end();
      flush();
    }
    if (sessions.hasAnyToRun() && !recovery.isHalted()) {
      turns.plan();
    }
    if (!hold.isActive()) {
      deadlines.setAlarm();
    }
  }

  private void runSessions() {
    Session session = null;
    try {
      if (!hold.isActive()) {
        time.refresh();
        deadlines.endOverdue();
      }
      long end = time.lap() + TURN_NANOS;
      while (sessions.hasAnyToRun() && time.nanos() - end < 0) {
        session = sessions.nextToRun();
        runner.run(session, end);
      }
    } catch (RuntimeException | Error e) {
      recovery.recover(session, e);
    }
  }

  /** Hands replies to their peers, but never half of one. */
  private void flush() {
    for (Session session; (session = sessions.nextToFlush()) != null; ) {
      try {
        if (!session.isReplying()) {
          if (session.isShed() && session.state() != Session.State.ABORTED) {
            pressure.close(session);
          }
          session.peer().flush(session);
        }
      } catch (RuntimeException | Error e) {
        recovery.recover(session, e);
      }
    }
  }
}
