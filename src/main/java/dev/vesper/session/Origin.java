package dev.vesper.session;

/** Where a session's commands come from. */
public enum Origin {
  CLIENT,
  /** The server gives them itself. */
  SERVER,
  /** The append-only file, as it is loaded. */
  LOG,
  MASTER;

  /** Whether they have run before, and must find the keys that they found then, expired or not. */
  public boolean isReplay() {
    return this == LOG || this == MASTER;
  }

  /** What is being loaded is in the files already. */
  public boolean hasEffects() {
    return this != LOG;
  }
}
