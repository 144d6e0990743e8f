package dev.vesper.engine.stats;

import org.jspecify.annotations.Nullable;

/** One command's line in {@code INFO commandstats}. */
public final class CommandStatistics {
  long calls;
  long rejected;
  private long nanos;
  private long failed;
  private @Nullable LatencyHistogram latency;

  public long calls() {
    return calls;
  }

  public long nanos() {
    return nanos;
  }

  /** How often it was refused before it ran. */
  public long rejected() {
    return rejected;
  }

  /** How often it ran and ended with an error. */
  public long failed() {
    return failed;
  }

  /** Null until a time is recorded. */
  public @Nullable LatencyHistogram latency() {
    return latency;
  }

  public void recordLatency(long duration) {
    if (latency == null) {
      latency = new LatencyHistogram();
    }
    latency.record(duration);
  }

  public void countTime(long duration) {
    nanos += duration;
  }

  public void countFailure() {
    failed++;
  }
}
