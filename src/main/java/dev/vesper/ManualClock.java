package dev.vesper;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A clock that moves only when it is told to, so that a test of a one-hour TTL takes no time. Give
 * it to {@link Vesper.Builder#clock}. Any number of servers and threads may share one.
 */
public final class ManualClock implements InstantSource {
  private final AtomicReference<Instant> now;
  private final List<Runnable> servers = new CopyOnWriteArrayList<>();

  /** A clock that stands at the present time. */
  public ManualClock() {
    this(Instant.now().truncatedTo(ChronoUnit.MILLIS));
  }

  /**
   * A clock that stands at the given time.
   *
   * @param start in the years 1970 to 9999
   */
  public ManualClock(Instant start) {
    now = new AtomicReference<>(checked(start));
  }

  /**
   * Moves the clock on. When this returns, what has come due has happened in each server that uses
   * the clock: keys and fields have expired, and blocked commands have timed out. On a Vert.x event
   * loop it does not wait for that.
   *
   * @param duration how far
   * @throws IllegalArgumentException if the duration is negative
   */
  public void advance(Duration duration) {
    if (duration.isNegative()) {
      throw new IllegalArgumentException("A clock cannot go back, as by " + duration);
    }
    now.updateAndGet(before -> checked(before.plus(duration)));
    servers.forEach(Runnable::run);
  }

  @Override
  public Instant instant() {
    return Objects.requireNonNull(now.get());
  }

  private static Instant checked(Instant time) {
    if (time.isBefore(Instant.EPOCH) || time.isAfter(Instant.ofEpochSecond(253_402_300_799L))) {
      throw new IllegalArgumentException(time + " is not in the years 1970 to 9999");
    }
    return time;
  }

  List<Runnable> servers() {
    return servers;
  }
}
