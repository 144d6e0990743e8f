package dev.vesper.cluster.route;

import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Where a command goes in a cluster, and how its replies become one. */
record RequestPolicy(Where where, ResponsePolicy merge) {
  /** The nodes that run a command. */
  enum Where {
    /** The one that the client is connected to. */
    HOME,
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

  /** Follows from the command's keys, unless it is named here. */
  static Map<Command, RequestPolicy> table(CommandTable commands) {
    Map<String, RequestPolicy> named = new HashMap<>();
    put(named, Where.OWNERS, ResponsePolicy.FIRST, "mget mset");
    put(named, Where.OWNERS, ResponsePolicy.SUM, "del delete unlink exists touch");
    put(named, Where.OWNER, ResponsePolicy.FIRST, "function|list function|dump function|stats");
    put(named, Where.SCAN, ResponsePolicy.FIRST, "scan");
    put(named, Where.ALL_SHARDS, ResponsePolicy.SUM, "dbsize");
    put(named, Where.ALL_SHARDS, ResponsePolicy.UNION, "keys");
    put(named, Where.ALL_SHARDS, ResponsePolicy.ANY, "randomkey");
    put(named, Where.ALL_SHARDS, ResponsePolicy.LEAST, "lastsave script|exists wait waitaof");
    put(named, Where.ALL_SHARDS, ResponsePolicy.BEST, "script|kill function|kill");
    put(
        named,
        Where.ALL_SHARDS,
        ResponsePolicy.FIRST,
        "flushall flushdb swapdb save bgsave bgrewriteaof");
    put(
        named,
        Where.ALL_SHARDS,
        ResponsePolicy.FIRST,
        "script|load script|flush function|load function|delete function|flush function|restore");
    put(
        named,
        Where.ALL_NODES,
        ResponsePolicy.SUM,
        "publish spublish pubsub|numsub pubsub|shardnumsub pubsub|numpat");
    put(named, Where.ALL_NODES, ResponsePolicy.UNION, "pubsub|channels pubsub|shardchannels");
    put(named, Where.SHARED, ResponsePolicy.FIRST, "acl|setuser acl|deluser acl|load config|set");
    put(named, Where.HOME, ResponsePolicy.FIRST, "ssubscribe sunsubscribe");

    Map<Command, RequestPolicy> table = new HashMap<>();
    for (Command command : commands.allWithSubcommands()) {
      table.put(
          command,
          new RequestPolicy(
              command.keys().isEmpty() ? Where.HOME : Where.OWNER, ResponsePolicy.FIRST));
    }
    named.forEach((name, policy) -> table.put(commands.get(name), policy));
    return table;
  }

  private static void put(
      Map<String, RequestPolicy> named, Where where, ResponsePolicy merge, String names) {
    Stream.of(names.split(" ", -1))
        .forEach(name -> named.put(name, new RequestPolicy(where, merge)));
  }
}
