package dev.vesper.command.server;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NO_ASYNC_LOADING;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import java.util.Map;

/** Modules and Redis Cluster, which clients and tools ask about, and which this server has not. */
final class CommandsOfAbsentFeatures {
  private static final String NO_MODULES = "Refuses, as there are no modules.";
  private static final String NO_CLUSTER = "Refuses, as cluster support is disabled.";

  private CommandsOfAbsentFeatures() {}

  static void register(CommandTable table) {
    CommandTable.Family server = table.family("server");
    server.container("module", "Tells that there are no modules.");
    server
        .add("module|list", 2, ADMIN, NOSCRIPT)
        .runs(call -> call.reply().array(0), "Returns an empty list.");
    server
        .add("module|load path [arg [arg ...]]", -3, ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
        .runs(CommandsOfAbsentFeatures::noModules, NO_MODULES);
    server
        .add("module|loadex path [arg [arg ...]]", -3, ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
        .runs(CommandsOfAbsentFeatures::noModules, NO_MODULES);
    server
        .add("module|unload name", 3, ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
        .runs(CommandsOfAbsentFeatures::noModules, NO_MODULES);

    // Each is declared, so that ACL rules written for Redis can name it.
    CommandTable.Family subcommands = table.family("cluster");
    subcommands.container("cluster", NO_CLUSTER);
    refuse(
        subcommands,
        Map.of(
            "addslots",
            -3,
            "addslotsrange",
            -4,
            "bumpepoch",
            2,
            "delslots",
            -3,
            "delslotsrange",
            -4,
            "failover",
            -2,
            "flushslots",
            2,
            "forget",
            3,
            "meet",
            -4,
            "replicate",
            3),
        ADMIN,
        STALE,
        NO_ASYNC_LOADING);
    refuse(
        subcommands,
        Map.of("saveconfig", 2, "set-config-epoch", 3, "setslot", -4),
        ADMIN,
        STALE,
        NO_ASYNC_LOADING);
    refuse(
        subcommands, Map.of("count-failure-reports", 3, "replicas", 3, "slaves", 3), ADMIN, STALE);
    refuse(
        subcommands,
        Map.of(
            "countkeysinslot",
            3,
            "getkeysinslot",
            4,
            "info",
            2,
            "keyslot",
            3,
            "links",
            2,
            "myid",
            2,
            "myshardid",
            2,
            "nodes",
            2),
        STALE);
    refuse(subcommands, Map.of("reset", -2), ADMIN, NOSCRIPT, STALE);
    refuse(subcommands, Map.of("shards", 2, "slots", 2), LOADING, STALE);

    CommandTable.Family cluster = table.family("cluster", Category.CONNECTION);
    cluster.add("asking", 1, FAST).runs(CommandsOfAbsentFeatures::noCluster, NO_CLUSTER);
    cluster
        .add("readonly", 1, LOADING, STALE, FAST)
        .runs(CommandsOfAbsentFeatures::noCluster, NO_CLUSTER);
    cluster
        .add("readwrite", 1, LOADING, STALE, FAST)
        .runs(CommandsOfAbsentFeatures::noCluster, NO_CLUSTER);
  }

  private static void refuse(
      CommandTable.Family family, Map<String, Integer> arities, Flag... flags) {
    arities.forEach(
        (name, arity) ->
            family
                .add("cluster|" + name, arity, flags)
                .runs(CommandsOfAbsentFeatures::noCluster, NO_CLUSTER));
  }

  private static void noModules(Call call) {
    throw error("Vesper cannot load Redis modules");
  }

  private static void noCluster(Call call) {
    throw error("This instance has cluster support disabled");
  }
}
