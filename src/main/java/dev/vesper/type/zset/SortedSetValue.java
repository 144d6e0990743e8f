package dev.vesper.type.zset;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Elements;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Packing;
import dev.vesper.type.Store;
import dev.vesper.type.ValueType;
import dev.vesper.type.pack.ListPack;
import java.util.Objects;

/**
 * A sorted set: a listpack while it is small, and then a hash table and a tree.
 *
 * <p>A range of any kind is first turned into {@link Ranks}, which can be counted, limited, walked
 * or removed. No score is NaN, so NaN stands for a member that is not there.
 */
public final class SortedSetValue extends Elements<ScoredMember> {
  static final Packing PACKING =
      (array, offset, length, capacity) ->
          new SortedSetValue(new PackedScores(new ListPack(array, offset, capacity)));
  public static final ValueType TYPE = new ValueType("zset", 'z', PACKING);

  private ScoreStore store;

  public SortedSetValue() {
    this(new PackedScores(new ListPack()));
  }

  SortedSetValue(ScoreStore store) {
    this.store = store;
  }

  /** The sorted set in a listpack of members and scores, which it keeps. */
  public static SortedSetValue of(ListPack pack, EncodingLimits limits)
      throws MalformedValueException {
    SortedSetValue set = new SortedSetValue(PackedScores.checked(pack));
    set.expect(set.size(), limits);
    return set;
  }

  /** Converts at once if this many members, about to be added, are too many by themselves. */
  public void expect(long members, EncodingLimits limits) {
    if (members > limits.zsetMaxListpackEntries() && store instanceof PackedScores) {
      store = new ScoreTable(store);
    }
  }

  /** The member's score, or NaN. */
  public double score(Bytes member) {
    return store.score(member);
  }

  /** Adds or moves the member, and returns the score that it had, or NaN if it is new. */
  public double put(Bytes member, double score, EncodingLimits limits) {
    if (Double.isNaN(score)) {
      throw new IllegalArgumentException("a score must be a number");
    }
    if (store instanceof PackedScores packed
        && !packed.accepts(member, limits)
        && Double.isNaN(score(member))) {
      store = new ScoreTable(store);
    }
    return store.put(member, score);
  }

  /** Returns whether the member was there. */
  @Override
  public boolean remove(Bytes member) {
    return store.remove(member);
  }

  /** How many members come before this one, or -1 if it is not there. */
  public int rank(Bytes member) {
    return store.rank(member);
  }

  public Ranks ranks(ScoreBound min, ScoreBound max) {
    return new Ranks(
        store.countBelow(min.score(), min.exclusive()),
        max.score() == Double.POSITIVE_INFINITY && !max.exclusive()
            ? size()
            : store.countBelow(max.score(), !max.exclusive()));
  }

  /**
   * The members between two bounds. This is meant for sets whose scores are all equal; in others
   * the result may depend on the end from which it will be read.
   */
  public Ranks ranks(LexBound min, LexBound max, boolean reverse) {
    return store.ranks(min, max, reverse);
  }

  /** The elements with these ranks, from the highest down if {@code reverse}. */
  public Iterable<ScoredMember> range(Ranks ranks, boolean reverse) {
    Objects.checkFromToIndex(ranks.from(), ranks.to(), size());
    return () -> store.range(ranks.from(), ranks.to(), reverse);
  }

  /** Gives the elements of {@link #range}. */
  public void visit(Ranks ranks, boolean reverse, ScoreSink sink) {
    Objects.checkFromToIndex(ranks.from(), ranks.to(), size());
    store.visit(ranks.from(), ranks.to(), reverse, sink);
  }

  /** The scores with these ranks, which costs much less than reading the members too. */
  public double[] scores(Ranks ranks) {
    Objects.checkFromToIndex(ranks.from(), ranks.to(), size());
    double[] scores = new double[ranks.size()];
    store.scores(ranks.from(), scores);
    return scores;
  }

  public void removeRange(Ranks ranks) {
    Objects.checkFromToIndex(ranks.from(), ranks.to(), size());
    store.removeRange(ranks.from(), ranks.to());
  }

  @Override
  protected Store<ScoredMember> store() {
    return store;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public SortedSetValue copy() {
    return new SortedSetValue(store.copy());
  }
}
