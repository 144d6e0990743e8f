package dev.vesper.search.match;

import dev.vesper.search.index.Doc;
import dev.vesper.search.index.Index;
import dev.vesper.search.index.Postings;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.work.Cost;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The documents of one word or tag. */
final class TermMatcher extends Matcher {
  private static final double K1 = 1.2;
  private static final double B = 0.75;
  private static final int LONGEST_SKIP = 1 << 15;
  private static final int SHARED_BIT = 1 << Postings.LAST_FIELD;

  private final Postings list;
  private final @Nullable BitSet fields;
  private final int fieldBits;
  private final boolean bm25;
  private final boolean counted;
  private final double factor;
  private final double perLength;
  private final Cost cost;
  private int at;

  /** A tag has no weight, and no fields. */
  TermMatcher(
      Index index,
      Scorer scorer,
      Postings list,
      @Nullable BitSet fields,
      double weight,
      Cost cost) {
    this.list = list;
    this.fields = fields;
    this.cost = cost;
    this.fieldBits =
        fields == null
            ? -1
            : fields.stream()
                .map(n -> 1 << Math.min(n, Postings.LAST_FIELD))
                .reduce(0, (a, b) -> a | b);
    this.bm25 = scorer.isBm25();
    this.counted = !index.definition().has(Definition.Option.NOFREQS);
    this.factor = weight * scorer.idf(list.live(), index.docs().size());
    this.perLength = index.averageLength() == 0 ? 0 : K1 * B / index.averageLength();
  }

  @Override
  int candidate(int from) {
    at = list.seek(at, from);
    return at < list.size() ? Postings.id(list.at(at)) : END;
  }

  @Override
  int competitive(int from, double floor) {
    at = list.seek(at, from);
    int end = (int) Math.min(list.size(), (long) at + LONGEST_SKIP);
    // The score's formula, solved for the length so that it needs no division. Ties lose.
    double perFrequency = (factor * (K1 + 1) / floor - 1) / perLength;
    double base = K1 * (1 - B) / perLength;
    int i = at;
    while (floor > 0 && counted && i < end) {
      if (list.beginsBlock(i) && loses(list.bound(i), perFrequency, base)) {
        i += Postings.BLOCK;
      } else if (loses(list.at(i), perFrequency, base)) {
        i++;
      } else {
        break;
      }
    }
    cost.add((i - at) / 16);
    at = i;
    return candidate(from);
  }

  private static boolean loses(long entry, double perFrequency, double base) {
    return Postings.length(entry) > Postings.frequency(entry) * perFrequency - base - 1e-6;
  }

  @Override
  boolean matches(Doc doc) {
    if (candidate(doc.id()) != doc.id()) {
      return false;
    }
    int shared = Postings.fields(list.at(at)) & fieldBits;
    if (fields == null || shared != SHARED_BIT) {
      return shared != 0;
    }
    BitSet positions = new BitSet();
    positions(doc, positions);
    return !positions.isEmpty();
  }

  @Override
  double score(Doc doc) {
    int frequency = counted ? Postings.frequency(list.at(at)) : 1;
    return bm25
        ? factor * frequency * (K1 + 1) / (frequency + K1 * (1 - B) + perLength * doc.length())
        : factor * frequency;
  }

  @Override
  int count() {
    return fields == null || (list.allFields() & ~(fieldBits & ~SHARED_BIT)) == 0
        ? list.live()
        : -1;
  }

  @Override
  boolean isFlat() {
    return factor == 0;
  }

  @Override
  void positions(Doc doc, BitSet positions) {
    cost.add(doc.entries() / 16);
    doc.positions(list, fields, positions);
  }
}
