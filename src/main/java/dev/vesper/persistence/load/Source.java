package dev.vesper.persistence.load;

/** Where the data came from. */
public enum Source {
  NOTHING,
  SNAPSHOT,
  /** An append-only file from before Redis 7. */
  SINGLE_LOG,
  MANIFEST
}
