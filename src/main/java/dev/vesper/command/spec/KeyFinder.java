package dev.vesper.command.spec;

import dev.vesper.bytes.Bytes;

/** Finds the keys of a command whose options decide more than a {@link KeySpec} can say. */
@FunctionalInterface
public interface KeyFinder {
  /** Takes each key's position, and what is done to it. */
  @FunctionalInterface
  interface Found {
    void key(int position, KeyAccess access);
  }

  void find(Bytes[] args, Found found);
}
