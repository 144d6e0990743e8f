package dev.vesper.type.zset;

import static dev.vesper.type.MalformedValueException.check;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Packing;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.pack.PackedStore;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** A small sorted set: members and scores in a listpack, in order. */
final class PackedScores extends PackedStore<ScoredMember> implements ScoreStore {
  /** A point between two elements. */
  private record Place(int rank, int position) {}

  PackedScores(ListPack pack) {
    super(pack, 2);
  }

  /** The elements in an untrusted listpack. */
  static PackedScores checked(ListPack pack) throws MalformedValueException {
    pack.checkKeys(2);
    PackedScores scores = new PackedScores(pack);
    ScoredMember previous = null;
    for (ScoredMember element : scores) {
      check(!Double.isNaN(element.score()), "a sorted set has a score that is not a number");
      check(previous == null || previous.compareTo(element) < 0, "a sorted set is out of order");
      previous = element;
    }
    return scores;
  }

  boolean accepts(Bytes member, EncodingLimits limits) {
    return size() < limits.zsetMaxListpackEntries()
        && member.length() <= limits.zsetMaxListpackValue()
        && pack.hasRoomFor(member.length());
  }

  @Override
  protected ScoredMember elementAt(int position) {
    return new ScoredMember(pack.get(position), scoreAt(position));
  }

  private double scoreAt(int position) {
    int at = pack.next(position);
    return pack.isInteger(at) ? (double) pack.integer(at) : Doubles.parseLenient(pack.get(at));
  }

  @Override
  public double score(Bytes member) {
    int position = find(member);
    return position == ListPack.NOT_FOUND ? Double.NaN : scoreAt(position);
  }

  @Override
  public double put(Bytes member, double score) {
    int position = find(member);
    double old = position == ListPack.NOT_FOUND ? Double.NaN : scoreAt(position);
    if (old == score) {
      return old;
    }
    Bytes stable = pack.stable(member);
    if (position != ListPack.NOT_FOUND) {
      pack.remove(position, 2);
    }
    insert(locate(score, stable, false).position, stable, score);
    return old;
  }

  /** Adds an element that comes after all others. */
  void append(Bytes member, double score) {
    insert(pack.end(), member, score);
  }

  private void insert(int position, Bytes member, double score) {
    int after = pack.insert(position, member);
    // Redis's listpacks do not keep the sign of zero either.
    if (score == 0 || Doubles.isInteger(score)) {
      pack.insert(after, (long) score);
    } else {
      pack.insert(after, Doubles.format(score));
    }
  }

  @Override
  public void visit(int from, int to, boolean reverse, ScoreSink sink) {
    int at = pack.seek(2 * (reverse ? to : from));
    for (int left = to - from; left > 0; left--) {
      int position = reverse ? pack.previous(pack.previous(at)) : at;
      Bytes member = pack.get(position);
      sink.accept(member.array(), member.offset(), member.length(), scoreAt(position));
      at = reverse ? position : pack.next(pack.next(position));
    }
  }

  @Override
  public void scores(int from, double[] target) {
    for (int i = 0, at = pack.seek(2 * from); i < target.length; i++, at = pack.skip(at, 2)) {
      target[i] = scoreAt(at);
    }
  }

  /** Bisects, since stepping over entries costs much less than reading their scores. */
  private Place locate(double score, @Nullable Bytes member, boolean inclusive) {
    int rank = 0;
    int position = ListPack.FIRST;
    for (int candidates = size(); candidates > 0; ) {
      int half = candidates / 2;
      int middle = pack.skip(position, 2 * half);
      double found = scoreAt(middle);
      if (found < score
          || (found == score
              && (member == null ? inclusive : pack.get(middle).compareTo(member) < 0))) {
        rank += half + 1;
        position = pack.skip(middle, 2);
        candidates -= half + 1;
      } else {
        candidates = half;
      }
    }
    return new Place(rank, position);
  }

  @Override
  public int rank(Bytes member) {
    int position = find(member);
    if (position == ListPack.NOT_FOUND) {
      return -1;
    }
    int rank = 0;
    for (int at = ListPack.FIRST; at < position; at = pack.skip(at, 2)) {
      rank++;
    }
    return rank;
  }

  @Override
  public int countBelow(double score, boolean inclusive) {
    return locate(score, null, inclusive).rank;
  }

  /** Walks from one end, so that a set whose scores differ gives the run that Redis gives. */
  @Override
  public Ranks ranks(LexBound min, LexBound max, boolean reverse) {
    if (pack.isEmpty()
        || max.endsBefore(pack.get(ListPack.FIRST))
        || min.startsAfter(pack.get(pack.skip(pack.end(), -2)))) {
      return Ranks.NONE;
    }
    int skipped = 0;
    int taken = 0;
    for (Iterator<ScoredMember> all = range(0, size(), reverse); all.hasNext(); ) {
      Bytes member = all.next().member();
      if (taken == 0 && (reverse ? max.endsBefore(member) : min.startsAfter(member))) {
        skipped++;
      } else if (reverse ? min.startsAfter(member) : max.endsBefore(member)) {
        break;
      } else {
        taken++;
      }
    }
    return new Ranks(0, size()).limit(skipped, taken, reverse);
  }

  @Override
  public void removeRange(int from, int to) {
    pack.remove(pack.seek(2 * from), 2 * (to - from));
  }

  @Override
  public Packing packing() {
    return SortedSetValue.PACKING;
  }

  @Override
  public PackedScores copy() {
    return new PackedScores(pack.copy());
  }
}
