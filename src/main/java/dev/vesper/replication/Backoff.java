package dev.vesper.replication;

/**
 * Spaces out the full syncs of a replica that cannot apply what its master sends, since each costs
 * the master a snapshot. Times are in milliseconds.
 */
final class Backoff {
  private static final long SHORTEST = 1000;
  private static final long LONGEST = 60_000;

  /** After so long without a refusal, the next counts as the first. */
  private static final long FORGOTTEN_AFTER = 10 * LONGEST;

  private long delay;
  private long refusedAt;

  void refused(long now) {
    boolean first = delay == 0 || now - refusedAt > FORGOTTEN_AFTER;
    delay = first ? SHORTEST : Math.min(2 * delay, LONGEST);
    refusedAt = now;
  }

  void reset() {
    delay = 0;
  }

  /** How long the next attempt must wait. A clock that was set back ends the wait. */
  long remaining(long now) {
    return now < refusedAt ? 0 : Math.max(0, refusedAt + delay - now);
  }
}
