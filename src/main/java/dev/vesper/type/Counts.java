package dev.vesper.type;

/**
 * Counts that a value keeps, such as of a stream's deliveries or a filter's items. A command can
 * set one to the largest number, where it then stays: past that, neither a file nor a logged
 * command could give it back.
 */
public final class Counts {
  private Counts() {}

  public static long next(long count) {
    return count == Long.MAX_VALUE ? count : count + 1;
  }

  /** A count from Redis, which lets it pass the largest signed number. */
  public static long fromUnsigned(long count) {
    return count < 0 ? Long.MAX_VALUE : count;
  }
}
