package dev.vesper.cluster.route;

import dev.vesper.command.Command;
import java.util.Locale;

/** The errors of routing. */
public final class Errors {
  static final String CROSS_SLOT = "CROSSSLOT Keys in request don't hash to the same slot";
  public static final String NOT_FORMED = "CLUSTERDOWN The cluster is down";
  static final String NOT_SERVED = "CLUSTERDOWN Hash slot not served";

  /** Not CLUSTERDOWN, on which cluster-aware clients send the command again. */
  static final String UNKNOWN =
      "UNKNOWN The link to the shard was lost. The command may or may not have run";

  static final String PARTLY = "UNKNOWN The command ran on some shards, and may not have on others";

  private Errors() {}

  static String onlyDirect(Command command) {
    return "ERR "
        + command.name().replace('|', ' ').toUpperCase(Locale.ROOT)
        + " works only on a node's direct port: see CLUSTER SLOTS";
  }
}
