package dev.vesper.command.zset;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.zset.SortedSetValue;

/** One ZADD, ZINCRBY or GEOADD: its options, and what it has done. */
public final class ScoreUpdate {
  private static final KeyEvent ADDED = KeyEvent.of(SortedSetValue.TYPE, "zadd");
  private static final KeyEvent INCREMENTED = KeyEvent.of(SortedSetValue.TYPE, "zincr");

  private boolean onlyNew;
  private boolean onlyExisting;
  private boolean onlyGreater;
  private boolean onlyLess;
  private boolean countChanges;
  private boolean increment;
  private int added;
  private int updated;

  static void run(Call call, boolean increment) {
    ScoreUpdate update = new ScoreUpdate();
    update.increment = increment;
    Options options = Options.of(call, 2);
    while (update.takeCommonOption(options) || update.takeScoreOption(options)) {
      // Options come in any order.
    }
    update.check(options.remaining());
    double[] scores = new double[options.remaining() / 2];
    for (int i = 0; i < scores.length; i++) {
      scores[i] = Arguments.decimal(call.arg(options.position() + 2 * i));
    }
    update.apply(call, scores, options.position() + 1, 2);
  }

  /** Passes NX, XX or CH. */
  public boolean takeCommonOption(Options options) {
    if (options.take("nx")) {
      onlyNew = true;
    } else if (options.take("xx")) {
      onlyExisting = true;
    } else if (options.take("ch")) {
      countChanges = true;
    } else {
      return false;
    }
    return true;
  }

  private boolean takeScoreOption(Options options) {
    if (options.take("gt")) {
      onlyGreater = true;
    } else if (options.take("lt")) {
      onlyLess = true;
    } else if (options.take("incr")) {
      increment = true;
    } else {
      return false;
    }
    return true;
  }

  /** Whether both NX and XX were given. */
  public boolean isContradictory() {
    return onlyNew && onlyExisting;
  }

  private void check(int words) {
    if (words == 0 || words % 2 != 0) {
      throw CommandException.syntax();
    } else if (isContradictory()) {
      throw error("XX and NX options at the same time are not compatible");
    } else if ((onlyNew && (onlyGreater || onlyLess)) || (onlyGreater && onlyLess)) {
      throw error("GT, LT, and/or NX options at the same time are not compatible");
    } else if (increment && words > 2) {
      throw error("INCR option supports a single increment-element pair");
    }
  }

  /** Gives the scores to the members at every {@code step}th position of the call, and replies. */
  public void apply(Call call, double[] scores, int firstMember, int step) {
    SortedSetValue set = call.db().write(call.key(), SortedSetValue.class, SortedSetValue::new);
    set.expect(scores.length, call.limits());
    double last = Double.NaN;
    for (int i = 0; i < scores.length; i++) {
      last = put(set, call.arg(firstMember + i * step), scores[i], call.limits());
    }
    if (added + updated > 0) {
      call.db().changed(call.key(), set, increment ? INCREMENTED : ADDED);
    }
    if (increment) {
      SortedSetCommands.replyScore(call.reply(), last);
    } else {
      call.reply().integer(countChanges ? added + updated : added);
    }
  }

  /** The member's new score, or NaN if an option forbids the change. */
  private double put(SortedSetValue set, Bytes member, double given, EncodingLimits limits) {
    boolean dependsOnOld = onlyNew || onlyExisting || onlyGreater || onlyLess || increment;
    double score = dependsOnOld ? scoreAfter(set.score(member), given) : given;
    if (!Double.isNaN(score)) {
      double old = set.put(member, score, limits);
      if (Double.isNaN(old)) {
        added++;
      } else if (old != score) {
        updated++;
      }
    }
    return score;
  }

  private double scoreAfter(double old, double given) {
    if (Double.isNaN(old)) {
      return onlyExisting ? Double.NaN : given;
    } else if (onlyNew) {
      return Double.NaN;
    }
    double score = increment ? old + given : given;
    if (Double.isNaN(score)) {
      throw error("resulting score is not a number (NaN)");
    }
    return (onlyGreater && score <= old) || (onlyLess && score >= old) ? Double.NaN : score;
  }
}
