package dev.vesper.admin.server;

import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NO_ASYNC_LOADING;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.Handler;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.session.ClientDetails;
import java.util.Set;

/** The cluster's commands. A single server refuses them, and a node overrides their handlers. */
final class ClusterDeclarations {
  private static final String GOSSIP = "Refuses: `CLUSTER REBALANCE` manages the slots.";

  private ClusterDeclarations() {}

  static void register(CommandTable table) {
    CommandTable.Family family = table.family("cluster");
    family.container("cluster", "Describes and changes the cluster.");
    Handler help = table.get("cluster|help").handler();
    table.override(
        "cluster|help",
        call -> {
          requireCluster(call);
          help.run(call);
        });
    varying(family, "info", 2, "Tells whether every slot is served.", LOADING, STALE);
    declare(family, "myid", 2, "Returns this node's id.", LOADING, STALE);
    varying(family, "myshardid", 2, "Returns the id of this node's shard.", LOADING, STALE);
    varying(family, "nodes", 2, "Lists the nodes and their slots as text.", LOADING, STALE);
    varying(family, "slots", 2, "Lists the ranges of slots, each with its node.", LOADING, STALE);
    varying(family, "shards", 2, "Lists the shards, each with its slots.", LOADING, STALE);
    declare(family, "keyslot key", 3, "Returns a key's slot.", LOADING, STALE);
    declare(
        family,
        "countkeysinslot slot",
        3,
        "Counts this node's keys in a slot, by going through all.",
        STALE);
    varying(family, "getkeysinslot slot count", 4, "Returns some of those keys.", STALE);
    varying(
        family,
        "slot-stats <SLOTSRANGE first last | ORDERBY metric [LIMIT limit] [ASC | DESC]>",
        -4,
        "Returns figures of this node's slots, by going through all keys.",
        LOADING,
        STALE);
    varying(family, "replicas node-id", 3, "Lists a primary's replicas.", ADMIN, LOADING, STALE);
    varying(
        family, "slaves node-id", 3, "The old name of CLUSTER REPLICAS.", ADMIN, LOADING, STALE);
    declare(
        family,
        "rebalance [STATUS | DRAIN node-id [node-id ...]]",
        -2,
        "Shares the slots evenly among the storage nodes, or shows how far that is.",
        ADMIN,
        NOSCRIPT,
        STALE);
    declare(
        family,
        "takeover node-id",
        3,
        "Gives this node the slots of one that is gone for good.",
        ADMIN,
        NOSCRIPT,
        STALE);

    // Redis's own administration is declared so that ACL rules written for Redis can name it.
    Flag[] changes = {ADMIN, STALE, NO_ASYNC_LOADING};
    declare(family, "addslots", -3, GOSSIP, changes);
    declare(family, "addslotsrange", -4, GOSSIP, changes);
    varying(family, "bumpepoch", 2, GOSSIP, changes);
    declare(family, "delslots", -3, GOSSIP, changes);
    declare(family, "delslotsrange", -4, GOSSIP, changes);
    declare(
        family,
        "failover [FORCE | TAKEOVER]",
        -2,
        "Makes this replica the primary, or on a primary, another copy.",
        changes);
    declare(family, "flushslots", 2, GOSSIP, changes);
    declare(
        family,
        "forget node-id",
        3,
        "Takes a node that is gone for good out of its replicated shard.",
        changes);
    declare(family, "meet", -4, GOSSIP, changes);
    declare(family, "replicate", 3, GOSSIP, changes);
    declare(family, "saveconfig", 2, GOSSIP, changes);
    declare(family, "set-config-epoch", 3, GOSSIP, changes);
    declare(family, "setslot", -4, GOSSIP, changes);
    varying(family, "count-failure-reports", 3, GOSSIP, ADMIN, LOADING, STALE);
    varying(family, "links", 2, GOSSIP, LOADING, STALE);
    declare(family, "reset", -2, GOSSIP, ADMIN, NOSCRIPT, STALE);

    CommandTable.Family modes = table.family("cluster", Category.CONNECTION);

    modes
        .add("asking", 1, FAST)
        .runs(ClusterDeclarations::accept, "Accepted by a node, which has no need of it.");
    modes
        .add("readonly", 1, LOADING, STALE, FAST)
        .runs(
            ClusterDeclarations::accept,
            "Lets a replica answer reads on its direct port, perhaps with stale data.");
    modes
        .add("readwrite", 1, LOADING, STALE, FAST)
        .runs(ClusterDeclarations::accept, "Undoes READONLY.");
  }

  private static void declare(
      CommandTable.Family family, String rest, int arity, String summary, Flag... flags) {
    family.add("cluster|" + rest, arity, flags).runs(ClusterDeclarations::refuse, summary);
  }

  /** For one whose reply differs from node to node, or from moment to moment. */
  private static void varying(
      CommandTable.Family family, String rest, int arity, String summary, Flag... flags) {
    family
        .add("cluster|" + rest, arity, flags)
        .tips(Tip.NONDETERMINISTIC)
        .runs(ClusterDeclarations::refuse, summary);
  }

  private static void accept(Call call) {
    Set<ClientDetails.Mode> modes = call.session().details().modes();
    if (!modes.contains(ClientDetails.Mode.FOLLOWS_REDIRECTS)) {
      requireCluster(call);
    } else if (call.command().name().equals("readonly")) {
      modes.add(ClientDetails.Mode.READ_ONLY);
    } else if (call.command().name().equals("readwrite")) {
      modes.remove(ClientDetails.Mode.READ_ONLY);
    }
    call.reply().ok();
  }

  private static void refuse(Call call) {
    requireCluster(call);
    throw CommandException.error(
        "Vesper's nodes find each other by cluster-seeds, and CLUSTER REBALANCE moves the slots");
  }

  private static void requireCluster(Call call) {
    if (!call.config().get(ClusterSettings.ENABLED)) {
      throw CommandException.error("This instance has cluster support disabled");
    }
  }
}
