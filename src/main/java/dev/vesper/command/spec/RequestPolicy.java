package dev.vesper.command.spec;

/** The nodes of a cluster that run a plain client's command. */
public enum RequestPolicy {
  /** The one that the client is connected to. */
  HOME,
  /** The same, but only on its direct port: a plain client would take one node's keys for all. */
  DIRECT,
  /** The one that owns its keys' slot, or any shard if it has no keys. */
  OWNER,
  /** Each owner of some of its keys, for those. */
  OWNERS,
  ALL_SHARDS,
  /** One shard after the other. */
  SCAN,
  /** All that answer, gateways too. */
  ALL_NODES,
  /** The home node, whose reply waits until the others have the change. */
  SHARED
}
