package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.StreamId;
import java.util.List;

/** XNACK: gives pending entries back to their group. */
final class ReleaseCommand {
  private ReleaseCommand() {}

  static void register(CommandTable.Family family) {
    family
        .add(
            "xnack key group <SILENT | FAIL | FATAL> IDS numids id [id ...] [RETRYCOUNT count] [FORCE]",
            -7,
            WRITE,
            FAST)
        .key(1, UPDATES)
        .runs(
            ReleaseCommand::run,
            "Gives delivered entries back, for another consumer to claim at once.");
  }

  private static void run(Call call) {
    GroupUpdate update = ClaimCommands.group(call);
    Bytes mode = call.arg(3);
    if (!mode.is("silent") && !mode.is("fail") && !mode.is("fatal")) {
      throw error("mode must be SILENT, FAIL, or FATAL");
    }
    List<Bytes> words = List.of();
    long given = -1;
    boolean force = false;
    for (Options options = Options.of(call, 4); options.hasNext(); ) {
      if (options.take("ids", 1)) {
        long count =
            Arguments.integer(
                options.next(), 1, Integer.MAX_VALUE, "numids must be a positive integer");
        if (count > options.remaining()) {
          throw error("number of IDs doesn't match numids");
        }
        words = options.next((int) count);
      } else if (options.take("force")) {
        force = true;
      } else if (options.take("retrycount", 1)) {
        given = options.nextInteger();
        if (given < 0) {
          throw error("Invalid RETRYCOUNT value, must be >= 0");
        }
      } else {
        throw error("Unrecognized XNACK option '" + CommandException.clip(options.next()) + "'");
      }
    }
    if (words.isEmpty()) {
      throw error("syntax error, expected IDS keyword");
    }
    Allowance.reserveItems(call, force ? 3L * words.size() : 0);
    int released = 0;
    for (StreamId id : StreamIds.allExact(words)) {
      PendingEntry pending = update.group().pending().get(id);
      if (pending != null || (force && update.stream().get(id) != null)) {
        long before = pending == null ? 0 : pending.deliveryCount();
        long byMode =
            mode.is("fatal")
                ? Long.MAX_VALUE
                : mode.is("silent") ? Math.max(0, before - 1) : before;
        update.group().release(id, given < 0 ? byMode : given);
        released++;
      }
    }
    if (released > 0) {
      update.save();
    }
    call.reply().integer(released);
  }
}
