package dev.vesper.command.zset;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.keyspace.WrongTypeException;
import dev.vesper.type.Elements;
import dev.vesper.type.Value;
import dev.vesper.type.set.SetValue;
import dev.vesper.type.zset.Ranks;
import dev.vesper.type.zset.ScoreSink;
import dev.vesper.type.zset.ScoredMember;
import dev.vesper.type.zset.SortedSetValue;
import java.util.function.Predicate;

/** An input of a union, intersection or difference: a sorted set, or a set whose scores are 1. */
record Operand(Elements<?> elements, double weight) {
  static Operand read(Call call, Bytes key) {
    Value value = call.db().read(key);
    if (value == null || value instanceof SetValue || value instanceof SortedSetValue) {
      return new Operand(value == null ? new SetValue() : (Elements<?>) value, 1);
    }
    throw new WrongTypeException();
  }

  int size() {
    return elements.size();
  }

  /** The member's score before weighting, or NaN if it is not there. */
  double score(Bytes member) {
    if (elements instanceof SortedSetValue sorted) {
      return sorted.score(member);
    }
    return ((SetValue) elements).contains(member) ? 1 : Double.NaN;
  }

  /** Visits the members, with their scores before weighting, until the visitor returns false. */
  void forEachWhile(Predicate<ScoredMember> visitor) {
    for (Object element : elements) {
      if (!visitor.test(
          element instanceof ScoredMember scored ? scored : new ScoredMember((Bytes) element, 1))) {
        return;
      }
    }
  }

  /** Gives the members with their scores before weighting. */
  void visit(ScoreSink sink) {
    if (elements instanceof SortedSetValue sorted) {
      sorted.visit(new Ranks(0, size()), false, sink);
    } else {
      elements.visitKeys((array, offset, length) -> sink.accept(array, offset, length, 1));
    }
  }
}
