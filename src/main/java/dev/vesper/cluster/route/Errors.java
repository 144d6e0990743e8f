package dev.vesper.cluster.route;

import dev.vesper.command.Command;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import java.util.Locale;

/** The errors of routing. */
public final class Errors {
  public static final ErrorReply NOT_FORMED = ErrorCode.CLUSTERDOWN.reply("The cluster is down");

  static final ErrorReply CROSS_SLOT =
      ErrorCode.CROSSSLOT.reply("Keys in request don't hash to the same slot");
  static final ErrorReply NOT_SERVED = ErrorCode.CLUSTERDOWN.reply("Hash slot not served");

  /** Not CLUSTERDOWN, on which cluster-aware clients send the command again. */
  static final ErrorReply UNKNOWN =
      ErrorCode.UNKNOWN.reply(
          "The link to the shard was lost. The command may or may not have run");

  static final ErrorReply NOT_AGREED =
      ErrorCode.UNKNOWN.reply(
          "No majority of the voters has answered. The change holds on the nodes that hear of it, and may not survive their restart");

  private Errors() {}

  static ErrorReply refusing(String why) {
    return ErrorCode.CLUSTERDOWN.reply("The shard cannot serve, as " + why);
  }

  static ErrorReply partly(ErrorReply cause) {
    return ErrorCode.UNKNOWN.reply(
        "The command ran on some shards, and may not have on others: " + cause.line());
  }

  static ErrorReply boundToSlot(String what, Command command) {
    return ErrorCode.CROSSSLOT.reply(
        "A " + what + " runs on the node of one slot, where '" + command.name() + "' cannot");
  }

  static ErrorReply onlyDirect(Command command) {
    return ErrorCode.ERR.reply(
        command.name().replace('|', ' ').toUpperCase(Locale.ROOT)
            + " works only on a node's direct port: see CLUSTER SLOTS");
  }
}
