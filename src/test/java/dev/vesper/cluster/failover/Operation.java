package dev.vesper.cluster.failover;

/**
 * One command of a history. Times are those of {@link System#nanoTime}, from the history's start.
 *
 * @param argument the unique token that it writes, if any
 * @param result null for a null reply, and unless it is {@code DONE}
 * @param end {@link #NEVER} if it may run at any later time
 */
record Operation(
    Kind kind, String key, String argument, Outcome outcome, String result, long start, long end) {
  static final long NEVER = Long.MAX_VALUE;

  enum Kind {
    /** Adds a token to a list, and gives its length. */
    APPEND,
    /** Gives a list's last token. */
    LAST,
    WRITE,
    READ,
    INCREMENT,
    COUNT,
    PUSH,
    POP
  }

  enum Outcome {
    DONE,
    REFUSED,
    UNKNOWN
  }

  boolean isDone() {
    return outcome == Outcome.DONE;
  }

  boolean mayHaveRun() {
    return outcome != Outcome.REFUSED;
  }
}
