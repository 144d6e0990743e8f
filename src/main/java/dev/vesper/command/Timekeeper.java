package dev.vesper.command;

import dev.vesper.keyspace.Keyspace;
import java.time.InstantSource;

/**
 * Reads the clocks as seldom as it can: the end of one command is the start of the next, and the
 * time of day is read again only when enough has passed to matter.
 */
public final class Timekeeper {
  private static final long STALE_NANOS = 200_000;

  private final InstantSource clock;
  private final Keyspace keyspace;
  private long nanos;
  private long readAt;

  Timekeeper(InstantSource clock, Keyspace keyspace) {
    this.clock = clock;
    this.keyspace = keyspace;
    refresh();
  }

  /** The time of day, which goes on while the keyspace's stands still. */
  public InstantSource clock() {
    return clock;
  }

  /** What the last {@link #lap} gave. */
  long nanos() {
    return nanos;
  }

  long lap() {
    nanos = System.nanoTime();
    return nanos;
  }

  /** Moves the keyspace's time on. Only between commands. */
  void refresh() {
    readAt = lap();
    keyspace.setNow(clock.millis());
  }

  void refreshIfStale() {
    if (nanos - readAt > STALE_NANOS) {
      refresh();
    }
  }
}
