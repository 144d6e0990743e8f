package dev.vesper.engine;

import dev.vesper.keyspace.Keyspace;
import java.time.InstantSource;

/**
 * Reads the clocks as seldom as it can: the end of one command is the start of the next, and the
 * time of day is read again only when enough has passed to matter.
 */
public final class ServerClock {
  private static final long STALE_NANOS = 200_000;

  private final InstantSource clock;
  private final Keyspace keyspace;
  private InstantSource stopwatch;
  private long nanos;
  private long readAt;

  ServerClock(InstantSource clock, Keyspace keyspace) {
    this.clock = clock;
    this.stopwatch = clock;
    this.keyspace = keyspace;
    refresh();
  }

  /** The time of day, which goes on while the keyspace's stands still. */
  public InstantSource clock() {
    return clock;
  }

  /** The same in Unix milliseconds. */
  public long millis() {
    return clock.millis();
  }

  /** The keyspace's time, which stands still during a command. */
  public long now() {
    return keyspace.now();
  }

  /** What measures how long a script has run. */
  public InstantSource stopwatch() {
    return stopwatch;
  }

  /** For an application's clock, which may stand still while a script does not. */
  public void allowForStandstill() {
    stopwatch = InstantSource.system();
    keyspace.useExactDeadlines();
  }

  /** What the last {@link #lap} gave. */
  long nanos() {
    return nanos;
  }

  /** Moves on by a guess, until the next {@link #lap}. */
  void assume(long elapsed) {
    nanos += elapsed;
  }

  long lap() {
    nanos = System.nanoTime();
    return nanos;
  }

  /** Moves the keyspace's time on. Only between commands. */
  public void refresh() {
    readAt = lap();
    keyspace.setNow(clock.millis());
  }

  void refreshIfStale() {
    if (nanos - readAt > STALE_NANOS) {
      refresh();
    }
  }
}
