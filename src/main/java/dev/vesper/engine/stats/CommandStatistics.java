package dev.vesper.engine.stats;

import org.jspecify.annotations.Nullable;

/** One command's line in {@code INFO commandstats}. */
public final class CommandStatistics {
  public long calls;
  public long nanos;
  public long rejected;
  public long failed;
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

  /** For a refusal that does not come from the dispatcher. */
  public void countRejection() {
    rejected++;
  }

  /** For a handler that writes an error itself. */
  public void countFailure() {
    failed++;
  }

  public void reset() {
    latency = null;
    calls = 0;
    nanos = 0;
    rejected = 0;
    failed = 0;
  }
}
