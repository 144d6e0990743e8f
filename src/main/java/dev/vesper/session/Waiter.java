package dev.vesper.session;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.RequestLimits;

/** A blocked client, and the command to run for it again. */
public final class Waiter {
  private final Session session;
  private final Wait condition;
  private final Bytes[] command;

  final int database;
  final long arrival;

  Waiter(Session session, Wait condition, Bytes[] command, long arrival) {
    this.session = session;
    this.condition = condition;
    this.command = command;
    this.database = session.database();
    this.arrival = arrival;
  }

  long weight() {
    return RequestLimits.weight(command) + Session.weightOfNames(condition.keys());
  }

  public Session session() {
    return session;
  }

  /** False once the client has been served, has timed out or has gone. */
  public boolean isWaiting() {
    return equals(session.waiter);
  }

  public Wait condition() {
    return condition;
  }

  public Bytes[] command() {
    return command;
  }
}
