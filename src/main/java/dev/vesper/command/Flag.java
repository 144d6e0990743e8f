package dev.vesper.command;

/**
 * A property of a command. The listed ones are Redis's, in the order in which COMMAND gives them.
 */
public enum Flag {
  WRITE,
  READONLY,
  DENYOOM,
  MODULE,
  ADMIN,
  PUBSUB,
  NOSCRIPT,
  BLOCKING,
  LOADING,
  STALE,
  SKIP_MONITOR,
  SKIP_SLOWLOG,
  ASKING,
  FAST,
  NO_AUTH,
  NO_MANDATORY_KEYS,
  NO_ASYNC_LOADING,
  NO_MULTI,
  MOVABLEKEYS,
  ALLOW_BUSY,
  /** Has no write flag, and may yet reach a log or a replica. */
  MAY_REPLICATE(false),
  /** Takes constant time, although Redis does not call it fast. */
  BRIEF(false),
  /** Runs at once inside MULTI. */
  NOT_QUEUED(false),
  /** Runs the queued commands, so it counts as all of them, and ends MULTI even if refused. */
  RUNS_QUEUE(false),
  BEGINS_TRANSACTION(false),
  /** Drops the queue and the watched keys, if a transaction is open. */
  ENDS_TRANSACTION(false),
  WATCHES(false),
  /** Forgets the watched keys, if no transaction is open. */
  ENDS_WATCH(false),
  /** Its first argument is the database of later commands. */
  SELECTS(false),
  /** Means the same on any node, so a transaction may take it along. */
  PORTABLE(false),
  /** Any node runs it for the whole cluster, on its direct port too. */
  COORDINATED(false),
  /** Is refused like a write while the disk fails, so that monitors notice. */
  PROBES_HEALTH(false),
  /** Says whether the keys of the next command are tracked. */
  STEERS_TRACKING(false),
  /** Allowed to a RESP2 client that has subscribed. */
  WHILE_SUBSCRIBED(false),
  /** Needs {@code enable-debug-command}. */
  PROTECTED(false);

  private final boolean listed;

  Flag() {
    this(true);
  }

  Flag(boolean listed) {
    this.listed = listed;
  }

  public boolean isListed() {
    return listed;
  }

  @SuppressWarnings("EnumOrdinal") // The bits live in memory only.
  long bit() {
    return 1L << ordinal();
  }
}
