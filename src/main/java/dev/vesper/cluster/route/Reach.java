package dev.vesper.cluster.route;

import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Where a command goes in a cluster, and how its replies become one. */
record Reach(Where where, Merge merge) {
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
  static Map<Command, Reach> table(CommandTable commands) {
    Map<String, Reach> named = new HashMap<>();
    put(named, Where.OWNERS, Merge.FIRST, "mget mset");
    put(named, Where.OWNERS, Merge.SUM, "del delete unlink exists touch");
    put(named, Where.OWNER, Merge.FIRST, "function|list function|dump function|stats");
    put(named, Where.SCAN, Merge.FIRST, "scan");
    put(named, Where.ALL_SHARDS, Merge.SUM, "dbsize");
    put(named, Where.ALL_SHARDS, Merge.UNION, "keys");
    put(named, Where.ALL_SHARDS, Merge.ANY, "randomkey");
    put(named, Where.ALL_SHARDS, Merge.LEAST, "lastsave script|exists wait waitaof");
    put(named, Where.ALL_SHARDS, Merge.BEST, "script|kill function|kill");
    put(named, Where.ALL_SHARDS, Merge.FIRST, "flushall flushdb swapdb save bgsave bgrewriteaof");
    put(
        named,
        Where.ALL_SHARDS,
        Merge.FIRST,
        "script|load script|flush function|load function|delete function|flush function|restore");
    put(
        named,
        Where.ALL_NODES,
        Merge.SUM,
        "publish spublish pubsub|numsub pubsub|shardnumsub pubsub|numpat");
    put(named, Where.ALL_NODES, Merge.UNION, "pubsub|channels pubsub|shardchannels");
    put(named, Where.SHARED, Merge.FIRST, "acl|setuser acl|deluser acl|load config|set");
    put(named, Where.HOME, Merge.FIRST, "ssubscribe sunsubscribe");

    Map<Command, Reach> table = new HashMap<>();
    for (Command command : commands.allWithSubcommands()) {
      table.put(
          command, new Reach(command.keys().isEmpty() ? Where.HOME : Where.OWNER, Merge.FIRST));
    }
    named.forEach((name, reach) -> table.put(commands.get(name), reach));
    return table;
  }

  private static void put(Map<String, Reach> named, Where where, Merge merge, String names) {
    Stream.of(names.split(" ", -1)).forEach(name -> named.put(name, new Reach(where, merge)));
  }
}
