package dev.vesper.type.zset;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Store;
import java.util.Iterator;

/** One encoding of a sorted set. */
sealed interface ScoreStore extends Store<ScoredMember> permits PackedScores, ScoreTable {
  /** NaN if there is no such member. */
  double score(Bytes member);

  /** Returns the score that the member had, or NaN. */
  double put(Bytes member, double score);

  boolean remove(Bytes member);

  /** Negative if there is no such member. */
  int rank(Bytes member);

  /** How many scores are lower, and if {@code inclusive} also equal. */
  int countBelow(double score, boolean inclusive);

  Ranks ranks(LexBound min, LexBound max, boolean reverse);

  Iterator<ScoredMember> range(int from, int to, boolean reverse);

  void visit(int from, int to, boolean reverse, ScoreSink sink);

  /** Fills the array with the scores from a rank on. */
  void scores(int from, double[] target);

  void removeRange(int from, int to);

  ScoreStore copy();
}
