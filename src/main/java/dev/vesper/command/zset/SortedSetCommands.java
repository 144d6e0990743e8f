package dev.vesper.command.zset;

import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;
import static dev.vesper.command.spec.KeyAccess.INSPECTS;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.command.args.ScanRequest;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.common.RandomPicks;
import dev.vesper.command.common.Removal;
import dev.vesper.command.spec.Tip;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.zset.ScoredMember;
import dev.vesper.type.zset.SortedSetValue;
import java.util.ArrayList;
import java.util.List;

/** Commands on single members of a sorted set. */
public final class SortedSetCommands {
  private static final KeyEvent REMOVED = KeyEvent.of(SortedSetValue.TYPE, "zrem");

  private SortedSetCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("sorted-set", Category.SORTEDSET);
    family
        .add(
            "zadd key [NX | XX] [GT | LT] [CH] [INCR] score member [score member ...]",
            -4,
            WRITE,
            DENYOOM,
            FAST)
        .key(1, UPDATES)
        .runs(call -> ScoreUpdate.run(call, false), "Adds members, or changes their scores.");
    family
        .add("zincrby key increment member", 4, WRITE, DENYOOM, FAST)
        .key(1, READS_AND_UPDATES)
        .runs(call -> ScoreUpdate.run(call, true), "Adds to a member's score.");
    family
        .add("zrem key member [member ...]", -3, WRITE, FAST)
        .key(1, DELETES)
        .runs(SortedSetCommands::remove, "Removes members from a sorted set.");
    family
        .add("zcard key", 2, READONLY, FAST)
        .key(1, INSPECTS)
        .runs(
            call -> call.reply().integer(read(call, call.key()).size()),
            "Returns a sorted set's size.");
    family
        .add("zscore key member", 3, READONLY, FAST)
        .key(1, READS)
        .runs(
            call -> replyScore(call.reply(), read(call, call.key()).score(call.arg(2))),
            "Returns a member's score.");
    family
        .add("zmscore key member [member ...]", -3, READONLY, FAST)
        .key(1, READS)
        .runs(SortedSetCommands::scores, "Returns the scores of members.");
    family
        .add("zrank key member [WITHSCORE]", -3, READONLY, FAST)
        .key(1, READS)
        .runs(call -> rank(call, false), "Returns a member's rank from the lowest.");
    family
        .add("zrevrank key member [WITHSCORE]", -3, READONLY, FAST)
        .key(1, READS)
        .runs(call -> rank(call, true), "Returns a member's rank from the highest.");
    family
        .add("zrandmember key [count [WITHSCORES]]", -2, READONLY)
        .key(1, READS)
        .tips(Tip.NONDETERMINISTIC)
        .runs(SortedSetCommands::randomMember, "Returns members at random.");
    family
        .add("zscan key cursor [MATCH pattern] [COUNT count] [NOSCORES]", -3, READONLY)
        .key(1, READS)
        .tips(Tip.NONDETERMINISTIC)
        .runs(SortedSetCommands::scan, "Walks a sorted set, a few members at a time.");
    RangeCommands.register(family);
    ScorePopCommands.register(family);
    ScoreAlgebraCommands.register(family);
  }

  static SortedSetValue read(Call call, Bytes key) {
    SortedSetValue set = call.db().read(key, SortedSetValue.class);
    return set == null ? new SortedSetValue() : set;
  }

  /** NaN is a null. */
  static void replyScore(RespWriter reply, double score) {
    if (Double.isNaN(score)) {
      reply.nullBulk();
    } else {
      reply.decimal(score);
    }
  }

  private static void reply(RespWriter reply, ScoredMember element, boolean withScore) {
    reply.bulk(element.member());
    if (withScore) {
      reply.decimal(element.score());
    }
  }

  private static void remove(Call call) {
    Removal.run(
        call, call.db().write(call.key(), SortedSetValue.class, SortedSetValue::new), REMOVED);
  }

  private static void scores(Call call) {
    SortedSetValue set = read(call, call.key());
    call.reply().array(call.size() - 2);
    call.argsFrom(2).forEach(member -> replyScore(call.reply(), set.score(member)));
  }

  private static void rank(Call call, boolean reverse) {
    if (call.size() > 4) {
      throw CommandException.arity(call.command());
    }
    Options options = Options.of(call, 3);
    boolean withScore = options.take("withscore");
    options.expectEnd();
    SortedSetValue set = read(call, call.key());
    int fromLowest = set.rank(call.arg(2));
    int rank = reverse ? set.size() - 1 - fromLowest : fromLowest;
    if (fromLowest < 0 && withScore) {
      call.reply().nullArray();
    } else if (fromLowest < 0) {
      call.reply().nullBulk();
    } else if (withScore) {
      call.reply().array(2);
      call.reply().integer(rank);
      call.reply().decimal(set.score(call.arg(2)));
    } else {
      call.reply().integer(rank);
    }
  }

  private static void randomMember(Call call) {
    if (call.size() > 2) {
      RandomPicks picks = RandomPicks.parse(call, "withscores");
      picks.reply(
          call, read(call, call.key()), element -> reply(call.reply(), element, picks.paired()));
    } else {
      SortedSetValue set = read(call, call.key());
      call.reply().bulkOrNull(set.isVoid() ? null : set.random(call.random()).member());
    }
  }

  private static void scan(Call call) {
    long cursor = ScanRequest.cursor(call.arg(2));
    SortedSetValue set = read(call, call.key());
    List<Bytes> found = new ArrayList<>();
    long next = 0;
    if (!set.isVoid()) {
      ScanRequest request = ScanRequest.parse(Options.of(call, 3), SortedSetValue.TYPE);
      Allowance.reserveItems(call, 2L * Math.min(request.count(), set.size()));
      next =
          set.scan(
              cursor,
              request.count(),
              element -> {
                if (request.matches(element.member())) {
                  found.add(element.member());
                  if (!request.noValues()) {
                    found.add(Doubles.format(element.score()));
                  }
                }
              });
    }
    ScanRequest.reply(call, next, found);
  }
}
