package dev.vesper.persistence.load;

/** Where the data came from. */
public enum Source {
  NOTHING,
  SNAPSHOT,
  /** A master's snapshot. */
  MASTER,
  /** An append-only file from before Redis 7. */
  SINGLE_LOG,
  MANIFEST;

  boolean isLog() {
    return this == SINGLE_LOG || this == MANIFEST;
  }
}
