package dev.vesper.memory;

/** What memory is for. In lower case, each name ends a field of {@code INFO memory}. */
public enum Use {
  /** Keys, values, their tables and the free slots of their pages. */
  DATA(true),
  /** The replication backlog. */
  BACKLOG(true),
  /** Cached scripts and function libraries. */
  LOADED_SCRIPTS(true),
  /** The library that keeps a cluster's list of members. */
  MEMBERSHIP(true),
  /** Requests, replies, and what clients have subscribed to, watch or wait for. */
  CLIENTS(false),
  /** What the command under way has reserved, and its effects until they are committed. */
  COMMAND(false),
  /** The values of the script under way. */
  SCRIPT(false),
  /** Writes on their way to the append-only file or to replicas. */
  LOG(false),
  /** What a snapshot holds that the keyspace no longer does. */
  SNAPSHOT(false),
  /** What has been read from a file and is not in the keyspace yet. */
  LOADING(true),
  /** The keys that clients may have in their caches. */
  TRACKING(false),
  /** Messages to and from other nodes. */
  CLUSTER(false);

  private final boolean lasting;

  Use(boolean lasting) {
    this.lasting = lasting;
  }

  /** Whether no pressure can free it, so that it must leave room for the other uses. */
  boolean isLasting() {
    return lasting;
  }
}
