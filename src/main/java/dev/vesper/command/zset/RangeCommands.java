package dev.vesper.command.zset;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;
import static dev.vesper.command.spec.KeyAccess.OVERWRITES;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.common.Destination;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.zset.Ranks;
import dev.vesper.type.zset.SortedSetBuilder;
import dev.vesper.type.zset.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** Commands that read, count or remove a range of a sorted set. */
final class RangeCommands {
  private static final KeyEvent STORED = KeyEvent.of(SortedSetValue.TYPE, "zrangestore");
  private static final String LIMIT = " [LIMIT offset count]";
  private static final String OPTIONS = " start stop [BYSCORE | BYLEX] [REV]" + LIMIT;

  private record Query(
      Interval interval, long offset, long count, boolean reverse, boolean withScores) {
    Ranks ranks(SortedSetValue set) {
      return interval.in(set).limit(offset, count, reverse);
    }
  }

  private RangeCommands() {}

  static void register(CommandTable.Family family) {
    reader(family, "zrange key" + OPTIONS + " [WITHSCORES]")
        .runs(call -> range(call, null, false), "Returns a range of members.");
    reader(family, "zrevrange key start stop [WITHSCORES]")
        .runs(
            call -> range(call, Interval.By.RANK, true), "Returns members by rank, highest first.");
    reader(family, "zrangebyscore key min max [WITHSCORES]" + LIMIT)
        .runs(call -> range(call, Interval.By.SCORE, false), "Returns members by score.");
    reader(family, "zrevrangebyscore key max min [WITHSCORES]" + LIMIT)
        .runs(
            call -> range(call, Interval.By.SCORE, true),
            "Returns members by score, highest first.");
    reader(family, "zrangebylex key min max" + LIMIT)
        .runs(call -> range(call, Interval.By.LEX, false), "Returns members by name.");
    reader(family, "zrevrangebylex key max min" + LIMIT)
        .runs(call -> range(call, Interval.By.LEX, true), "Returns members by name, last first.");
    family
        .add("zrangestore destination source" + OPTIONS, -5, WRITE, DENYOOM)
        .key(1, OVERWRITES)
        .key(2, READS)
        .runs(RangeCommands::store, "Stores a range of members.");
    family
        .add("zcount key min max", 4, READONLY, FAST)
        .key(1, READS)
        .runs(call -> count(call, Interval.By.SCORE), "Counts the members between two scores.");
    family
        .add("zlexcount key min max", 4, READONLY, FAST)
        .key(1, READS)
        .runs(call -> count(call, Interval.By.LEX), "Counts the members between two names.");
    remover(family, "zremrangebyrank", Interval.By.RANK, "ranks");
    remover(family, "zremrangebyscore", Interval.By.SCORE, "scores");
    remover(family, "zremrangebylex", Interval.By.LEX, "names");
  }

  private static Command.Builder reader(CommandTable.Family family, String declaration) {
    return family.add(declaration, -4, READONLY).key(1, READS);
  }

  private static void remover(
      CommandTable.Family family, String name, Interval.By by, String bounds) {
    KeyEvent event = KeyEvent.of(SortedSetValue.TYPE, name);
    family
        .add(name + " key min max", 4, WRITE)
        .key(1, DELETES)
        .runs(call -> remove(call, by, event), "Removes the members between two " + bounds + ".");
  }

  /** Options choose the kind of bounds and the direction, unless the command's name has. */
  private static Query parse(
      Call call, boolean storing, Interval.@Nullable By fixed, boolean reverse) {
    int first = storing ? 3 : 2;
    Interval.By by = fixed == null ? Interval.By.RANK : fixed;
    boolean withScores = false;
    long offset = 0;
    long count = -1;
    for (Options options = Options.of(call, first + 2); options.hasNext(); ) {
      if (!storing && options.take("withscores")) {
        withScores = true;
      } else if (options.take("limit", 2)) {
        offset = options.nextInteger();
        count = options.nextInteger();
      } else if (fixed == null && !reverse && options.take("rev")) {
        reverse = true;
      } else if (fixed == null && by == Interval.By.RANK && options.take("byscore")) {
        by = Interval.By.SCORE;
      } else if (fixed == null && by == Interval.By.RANK && options.take("bylex")) {
        by = Interval.By.LEX;
      } else {
        throw CommandException.syntax();
      }
    }
    if (count != -1 && by == Interval.By.RANK) {
      throw error(
          "syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX");
    } else if (withScores && by == Interval.By.LEX) {
      throw error("syntax error, WITHSCORES not supported in combination with BYLEX");
    }
    Interval interval = Interval.parse(by, call.arg(first), call.arg(first + 1), reverse);
    return new Query(interval, by == Interval.By.RANK ? 0 : offset, count, reverse, withScores);
  }

  private static void range(Call call, Interval.@Nullable By by, boolean reverse) {
    Query query = parse(call, false, by, reverse);
    SortedSetValue set = SortedSetCommands.read(call, call.key());
    Ranks ranks = query.ranks(set);
    set.visit(
        ranks, query.reverse(), ScoreReply.begin(call.reply(), ranks.size(), query.withScores()));
  }

  private static void store(Call call) {
    Query query = parse(call, true, null, false);
    SortedSetValue source = SortedSetCommands.read(call, call.arg(2));
    SortedSetBuilder builder = new SortedSetBuilder(new Allowance(call));
    source.visit(query.ranks(source), false, builder);
    SortedSetValue result = builder.build(call.limits());
    call.reply().integer(result.size());
    Destination.store(call, call.key(), result, STORED);
  }

  private static void count(Call call, Interval.By by) {
    Interval interval = Interval.parse(by, call.arg(2), call.arg(3), false);
    call.reply().integer(interval.in(SortedSetCommands.read(call, call.key())).size());
  }

  private static void remove(Call call, Interval.By by, KeyEvent event) {
    Interval interval = Interval.parse(by, call.arg(2), call.arg(3), false);
    SortedSetValue set = call.db().write(call.key(), SortedSetValue.class, SortedSetValue::new);
    Ranks ranks = interval.in(set);
    if (ranks.size() > 0) {
      set.removeRange(ranks);
      call.db().changed(call.key(), set, event);
    }
    call.reply().integer(ranks.size());
  }
}
