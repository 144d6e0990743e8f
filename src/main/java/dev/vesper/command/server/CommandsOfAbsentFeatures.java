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

    table
        .family("cluster")
        .add("cluster subcommand [arg [arg ...]]", -2, LOADING, STALE)
        .runs(CommandsOfAbsentFeatures::noCluster, NO_CLUSTER);
    CommandTable.Family cluster = table.family("cluster", Category.CONNECTION);
    cluster.add("asking", 1, FAST).runs(CommandsOfAbsentFeatures::noCluster, NO_CLUSTER);
    cluster
        .add("readonly", 1, LOADING, STALE, FAST)
        .runs(CommandsOfAbsentFeatures::noCluster, NO_CLUSTER);
    cluster
        .add("readwrite", 1, LOADING, STALE, FAST)
        .runs(CommandsOfAbsentFeatures::noCluster, NO_CLUSTER);
  }

  private static void noModules(Call call) {
    throw error("Vesper cannot load Redis modules");
  }

  private static void noCluster(Call call) {
    throw error("This instance has cluster support disabled");
  }
}
