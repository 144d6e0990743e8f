package dev.vesper.bytes;

/** Takes byte strings where they lie, so that a walk makes no object for each. */
@FunctionalInterface
public interface ByteSink {
  /** The bytes last only until this returns. */
  void accept(byte[] array, int offset, int length);
}
