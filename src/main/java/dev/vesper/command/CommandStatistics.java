package dev.vesper.command;

/** One command's line in {@code INFO commandstats}. */
public final class CommandStatistics {
  long calls;
  long nanos;
  long rejected;
  long failed;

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

  void reset() {
    calls = 0;
    nanos = 0;
    rejected = 0;
    failed = 0;
  }
}
