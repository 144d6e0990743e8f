package dev.vesper.type.zset;

/** Takes the elements of a sorted set where they lie, so that a walk makes no object for each. */
@FunctionalInterface
public interface ScoreSink {
  /** The member's bytes last only until this returns. */
  void accept(byte[] array, int offset, int length, double score);
}
