package dev.vesper.command.zset;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.IndexRange;
import dev.vesper.type.zset.LexBound;
import dev.vesper.type.zset.Ranks;
import dev.vesper.type.zset.ScoreBound;
import dev.vesper.type.zset.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** A part of a sorted set, as a command's two bounds give it. */
@FunctionalInterface
interface Interval {
  Ranks in(SortedSetValue set);

  /** What the bounds are. */
  enum By {
    RANK,
    SCORE,
    LEX
  }

  /** The bounds are in the order of reading, so the higher comes first if {@code reverse}. */
  static Interval parse(By by, Bytes start, Bytes stop, boolean reverse) {
    Bytes min = reverse ? stop : start;
    Bytes max = reverse ? start : stop;
    return switch (by) {
      case RANK -> ofRanks(Arguments.integer(start), Arguments.integer(stop), reverse);
      case SCORE -> ofScores(ScoreBound.parse(min), ScoreBound.parse(max));
      case LEX -> ofMembers(LexBound.parse(min), LexBound.parse(max), reverse);
    };
  }

  static Interval ofRanks(long start, long stop, boolean reverse) {
    return set -> {
      IndexRange range = IndexRange.of(start, stop, set.size());
      return new Ranks(0, set.size()).limit(range.from(), range.size(), reverse);
    };
  }

  private static Interval ofScores(@Nullable ScoreBound min, @Nullable ScoreBound max) {
    if (min == null || max == null) {
      throw error("min or max is not a float");
    }
    return set -> set.ranks(min, max);
  }

  private static Interval ofMembers(
      @Nullable LexBound min, @Nullable LexBound max, boolean reverse) {
    if (min == null || max == null) {
      throw error("min or max not valid string range item");
    }
    return set -> set.ranks(min, max, reverse);
  }
}
