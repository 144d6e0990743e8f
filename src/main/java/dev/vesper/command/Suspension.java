package dev.vesper.command;

import io.vertx.core.Future;

/**
 * A command that holds the server. The thread is free meanwhile, but the command stays atomic: no
 * other runs, and time stands still.
 */
public interface Suspension {
  /** Goes on with the command, on the storage thread, after its handler has returned. */
  void resume(Handler rest);

  /** Goes on when the work is over, whether or not it has succeeded. */
  void resumeAfter(Future<?> work, Handler rest);

  /** Sets how a shutdown can cut the command short. */
  Suspension onInterrupt(Runnable action);

  /** Until the command is over, others do not wait: they pass this gate or are refused. */
  void refuseOthers(Gate gate);

  /** For the transaction or the script that the command is part of. */
  void whenFinished(Runnable next);
}
