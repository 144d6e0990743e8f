package dev.vesper.engine;

import dev.vesper.command.Loop;
import dev.vesper.session.Session;
import dev.vesper.session.Sessions;
import java.util.LinkedHashSet;
import java.util.Set;

/** Plans the scheduler's next turn, and keeps the sessions that wait for the server to be free. */
final class Turns {
  private final Sessions sessions;
  private final Loop loop;
  private final Runnable turn;
  private final Set<Session> stalled = new LinkedHashSet<>();
  private boolean underWay;
  private boolean planned;

  Turns(Sessions sessions, Loop loop, Runnable turn) {
    this.sessions = sessions;
    this.loop = loop;
    this.turn = turn;
  }

  /** False if one is under way already. */
  boolean begin() {
    boolean free = !underWay;
    underWay = true;
    return free;
  }

  void end() {
    underWay = false;
    sessions.endTurn();
  }

  /** Sees to a turn after the sockets', unless one is under way. */
  void plan() {
    if (!underWay && !planned) {
      planned = true;
      loop.later(
          () -> {
            planned = false;
            turn.run();
          });
    }
  }

  /** Takes a turn now, in which this session runs. */
  void wake(Session session) {
    sessions.runSoon(session);
    turn.run();
  }

  void stall(Session session) {
    stalled.add(session);
    session.input().markWaiting();
  }

  int stalledCount() {
    return stalled.size();
  }

  void releaseStalled() {
    stalled.forEach(sessions::runSoon);
    stalled.clear();
    plan();
  }
}
