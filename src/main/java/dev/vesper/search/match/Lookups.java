package dev.vesper.search.match;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.bytes.Needle;
import dev.vesper.command.CommandException;
import dev.vesper.search.index.Dictionary;
import dev.vesper.search.index.Doc;
import dev.vesper.search.index.Postings;
import dev.vesper.search.query.Query;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Work;
import dev.vesper.type.zset.GeoPoint;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.function.Predicate;

/** The leaves of a query that take more than a lookup: patterns, ranges and circles. */
final class Lookups {
  private static final double METRES_PER_DEGREE = 111_000;

  /** A wildcard may cost its length times the term's, in one step. */
  private static final long MOST_COMPARISONS = 1 << 24;

  private static final int SHORT_WILDCARD = 32;

  private final Request request;
  private final Work work;
  private final IdentityHashMap<Query, List<Postings>> terms = new IdentityHashMap<>();
  private final IdentityHashMap<Query, DocSet> sets = new IdentityHashMap<>();
  private boolean cutShort;

  Lookups(Request request, Work work) {
    this.request = request;
    this.work = work;
  }

  List<Postings> terms(Query pattern) {
    return terms.getOrDefault(pattern, List.of());
  }

  DocSet set(Query query) {
    return sets.computeIfAbsent(query, any -> new DocSet(request.index.docs().end(), work));
  }

  /** Whether a pattern matched more terms than it may stand for. */
  boolean wasCutShort() {
    return cutShort;
  }

  void expand(Query.Pattern pattern, Dictionary dictionary) {
    String text = pattern.text();
    boolean affix = pattern.shape() != Query.Shape.FUZZY && pattern.shape() != Query.Shape.WILDCARD;
    if (affix && text.length() < request.config.get(SearchSettings.MIN_PREFIX)) {
      return;
    }
    Predicate<String> fits = test(pattern);
    Iterator<Postings> rest =
        dictionary.from(pattern.shape() == Query.Shape.PREFIX ? text : "").iterator();
    int most = request.config.get(SearchSettings.MAX_EXPANSIONS);
    List<Postings> found = new ArrayList<>();
    terms.put(pattern, found);
    work.search(
        () -> {
          while (rest.hasNext() && !work.cost().isSpent()) {
            Postings term = rest.next();
            work.cost().add(16 + (text.length() + term.term().length()) / 8);
            if (!Dictionary.isDerived(term.term()) && fits.test(term.term())) {
              if (found.size() == most) {
                cutShort = true;
                return true;
              }
              work.keep(96);
              found.add(term);
            }
          }
          return !rest.hasNext();
        });
  }

  private Predicate<String> test(Query.Pattern pattern) {
    String text = pattern.text();
    return switch (pattern.shape()) {
      case PREFIX -> term -> true;
      case SUFFIX -> term -> term.endsWith(text);
      case INFIX -> {
        work.keep(4L * text.length());
        Needle needle = new Needle(Bytes.of(text), false);
        yield term -> needle.test(Bytes.of(term));
      }
      case FUZZY -> term -> Texts.distance(text, term, pattern.edits()) <= pattern.edits();
      case WILDCARD -> {
        Glob glob = new Glob(Bytes.of(text.replaceAll("(?<!\\\\)\\[", "\\\\[")));
        yield term -> {
          long comparisons = (long) text.length() * term.length();
          if (text.length() > SHORT_WILDCARD && comparisons > MOST_COMPARISONS) {
            throw CommandException.of("The pattern is too long for the terms of the index");
          }
          work.cost().add(comparisons / 64);
          return glob.test(Bytes.of(term));
        };
      }
    };
  }

  void scan(Query.Range range) {
    double least = range.openMin() ? Math.nextUp(range.min()) : range.min();
    double most = range.openMax() ? Math.nextDown(range.max()) : range.max();
    work.search(request.index.numbers(range.field()).scan(least, most, 64, set(range)::add));
  }

  /** Looks at the points in the band of latitudes that the circle spans. */
  void scan(Query.Circle circle) {
    DocSet set = set(circle);
    DocSet tested = new DocSet(request.index.docs().end(), work);
    double latitude = circle.centre().latitude();
    double degrees = circle.metres() / METRES_PER_DEGREE;
    IntConsumer test =
        id -> {
          if (tested.contains(id)) {
            return;
          }
          tested.add(id);
          Doc doc = Objects.requireNonNull(request.index.docs().get(id));
          double[] points = (double[]) Objects.requireNonNull(doc.value(circle.field()));
          for (int i = 0; i < points.length && !set.contains(id); i += 2) {
            if (circle.centre().distanceTo(new GeoPoint(points[i], points[i + 1]))
                <= circle.metres()) {
              set.add(id);
            }
          }
        };
    work.search(
        request
            .index
            .numbers(circle.field())
            .scan(latitude - degrees, latitude + degrees, 4, test));
  }
}
