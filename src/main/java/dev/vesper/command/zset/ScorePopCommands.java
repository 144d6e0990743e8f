package dev.vesper.command.zset;

import static dev.vesper.command.Flag.BLOCKING;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS_AND_DELETES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.common.Pops;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.zset.Ranks;
import dev.vesper.type.zset.SortedSetValue;

/** Commands that take the lowest or highest members, and may wait for some. */
final class ScorePopCommands {
  private static final KeyEvent LOWEST_POPPED = KeyEvent.of(SortedSetValue.TYPE, "zpopmin");
  private static final KeyEvent HIGHEST_POPPED = KeyEvent.of(SortedSetValue.TYPE, "zpopmax");
  private static final String MANY = " numkeys key [key ...] <MIN | MAX> [COUNT count]";
  private static final Pops<SortedSetValue> POPS =
      new Pops<>(
          SortedSetValue.class, SortedSetValue.TYPE, "min", "max", ScorePopCommands::multiPop);

  private ScorePopCommands() {}

  static void register(CommandTable.Family family) {
    add(family, "zpopmin", false, "lowest");
    add(family, "zpopmax", true, "highest");
    family
        .add("zmpop" + MANY, -4, WRITE)
        .keys(new KeySpec.Counted(1, READS_AND_DELETES))
        .runs(POPS::multiPop, "Takes from the first sorted set that exists.");
    family
        .add("bzmpop timeout" + MANY, -5, WRITE, BLOCKING)
        .keys(new KeySpec.Counted(2, READS_AND_DELETES))
        .runs(POPS::blockingMultiPop, "Takes from the first sorted set that exists, or waits.");
  }

  private static void add(CommandTable.Family family, String name, boolean highest, String end) {
    family
        .add(name + " key [count]", -2, WRITE, FAST)
        .key(1, READS_AND_DELETES)
        .runs(call -> pop(call, highest), "Takes the members with the " + end + " scores.");
    family
        .add("b" + name + " key [key ...] timeout", -3, WRITE, BLOCKING, FAST)
        .keys(1, -2, READS_AND_DELETES)
        .runs(
            call -> blockingPop(call, highest), "Takes the " + end + " member, or waits for one.");
  }

  private static Ranks atEnd(SortedSetValue set, long count, boolean highest) {
    return new Ranks(0, set.size()).limit(0, count, highest);
  }

  private static void remove(
      Call call, Bytes key, SortedSetValue set, Ranks ranks, boolean highest) {
    if (ranks.size() > 0) {
      set.removeRange(ranks);
      call.db().changed(key, set, highest ? HIGHEST_POPPED : LOWEST_POPPED);
      Effect.of(highest ? "ZPOPMAX" : "ZPOPMIN").and(key).and(ranks.size()).emit(call);
    }
  }

  private static void pop(Call call, boolean highest) {
    if (call.size() > 3) {
      throw CommandException.syntax();
    }
    long count = call.size() == 3 ? Arguments.count(call.arg(2)) : 1;
    SortedSetValue set = call.db().write(call.key(), SortedSetValue.class, SortedSetValue::new);
    Ranks ranks = atEnd(set, count, highest);
    if (call.size() == 3) {
      set.visit(ranks, highest, ScoreReply.begin(call.reply(), ranks.size(), true));
    } else {
      call.reply().array(2L * ranks.size());
      set.visit(ranks, highest, new ScoreReply(call.reply(), true, false));
    }
    remove(call, call.key(), set, ranks, highest);
  }

  private static void blockingPop(Call call, boolean highest) {
    POPS.blockingPop(
        call,
        (key, set) -> {
          Ranks ranks = atEnd(set, 1, highest);
          call.reply().array(3);
          call.reply().bulk(key);
          set.visit(ranks, highest, new ScoreReply(call.reply(), true, false));
          remove(call, key, set, ranks, highest);
        });
  }

  private static void multiPop(
      Call call, Bytes key, SortedSetValue set, boolean lowest, long most) {
    Ranks ranks = atEnd(set, most, !lowest);
    call.reply().array(ranks.size());
    set.visit(ranks, !lowest, new ScoreReply(call.reply(), true, true));
    remove(call, key, set, ranks, !lowest);
  }
}
