package dev.vesper.engine;

import dev.vesper.command.Gate;
import dev.vesper.engine.check.Gates;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/** The suspended command that holds the server, if there is one. */
public final class Hold {
  private final Gates gates;
  private final Turns turns;
  private @Nullable Session holder;
  private @Nullable Gate busy;
  private @Nullable Runnable interruption;

  Hold(Gates gates, Turns turns) {
    this.gates = gates;
    this.turns = turns;
  }

  /** While it is, the keyspace must be left alone. */
  public boolean isActive() {
    return holder != null;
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

  boolean isBy(Session session) {
    return session.equals(holder);
  }

  /** Whether the session's next command has to wait. */
  boolean keepsWaiting(Session session) {
    return holder != null && (busy == null || session.isReplying() || session.isInternal());
  }

  void begin(Session session) {
    holder = session;
  }

  void onInterrupt(Runnable action) {
    interruption = action;
  }

  void refuseOthers(Gate gate) {
    busy = gate;
    gates.close(gate);
    turns.releaseStalled();
  }

  void end() {
    holder = null;
    interruption = null;
    if (busy != null) {
      gates.open(busy);
      busy = null;
    }
  }
}
