package dev.vesper.search.match;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.StrayKeys;
import dev.vesper.search.index.Catalog;
import dev.vesper.search.index.Dictionary;
import dev.vesper.search.index.Doc;
import dev.vesper.search.index.Index;
import dev.vesper.search.query.Query;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.Document;
import dev.vesper.search.work.Cost;
import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs a request, as tasks of a {@link Work}, and gives its matches to a sink. */
public final class Matches {
  /** Takes matches in the order of their ids. */
  public interface Sink {
    void accept(Doc doc, double score);

    /** What a match must score more than to be of use. Others may be only counted. */
    default double floor() {
      return Double.NEGATIVE_INFINITY;
    }

    /** Whether it wants no more matches, nor their number. */
    default boolean isDone() {
      return false;
    }
  }

  private final Catalog catalog;
  private final Request request;
  private final Index index;
  private final Work work;
  private final Lookups lookups;
  private final Cost cost;
  private final Planner planner;
  private final Map<String, Map<Integer, Double>> distances = new HashMap<>();
  private final @Nullable StrayKeys strays;
  private @Nullable DocSet keys;
  private long total;

  public Matches(Catalog catalog, Request request, Work work) {
    this.catalog = catalog;
    this.request = request;
    this.index = request.index;
    this.work = work;
    this.cost = work.cost();
    this.lookups = new Lookups(request, work);
    this.planner = new Planner(request, lookups, cost);
    this.strays = catalog.data().strays().exist() ? catalog.data().strays() : null;
  }

  /** Without scores, each is zero. */
  public void find(boolean scored, Sink sink) {
    Query query = request.query();
    request.limitTime(work);
    catalog.refresh(index, work);
    work.then(
        () -> {
          lookUpKeys();
          request.filters().forEach(filter -> lookUp(filter, index.words()));
          lookUp(query, index.words());
        });
    // What a KNN has found by the time limit is given, and there is little of it.
    work.then(() -> drive(filtered(query), scored, sink, request.nearest() == null));
  }

  /** Finds only the {@link #total()}. */
  public void count() {
    find(
        false,
        new Sink() {
          @Override
          public void accept(Doc doc, double score) {}

          @Override
          public double floor() {
            return Double.POSITIVE_INFINITY;
          }
        });
  }

  private void lookUpKeys() {
    if (request.keys != null) {
      keys = new DocSet(index.docs().end(), work);
      DocSet set = keys;
      work.search(
          Work.each(
              request.keys,
              key ->
                  Optional.ofNullable(index.docs().get(key)).ifPresent(doc -> set.add(doc.id()))));
    }
  }

  private void lookUp(Query query, Dictionary dictionary) {
    query
        .children()
        .forEach(
            child ->
                lookUp(
                    child,
                    query instanceof Query.Tags tags ? index.tags(tags.field()) : dictionary));
    if (query instanceof Query.Pattern pattern) {
      lookups.expand(pattern, dictionary);
    } else if (query instanceof Query.Range range) {
      lookups.scan(range);
    } else if (query instanceof Query.Circle circle) {
      lookups.scan(circle);
    } else if (query instanceof Query.Near near) {
      work.then(() -> findNear(near));
    }
  }

  private void findNear(Query.Near near) {
    Map<Integer, Double> found = new HashMap<>();
    if (near.name() != null) {
      distances.put(near.name(), found);
    }
    boolean all = near.child() instanceof Query.Constant constant && constant.all();
    DocSet among =
        near.k() < 0 || (all && keys == null && strays == null && request.filters().isEmpty())
            ? null
            : new DocSet(index.docs().end(), work);
    if (among != null) {
      drive(filtered(near.child()), false, (doc, score) -> among.add(doc.id()), true);
    }
    work.then(() -> new Neighbours(near, index, work).find(among, lookups.set(near), found));
  }

  private Matcher filtered(Query query) {
    List<Matcher> all = new ArrayList<>(List.of(planner.plan(query)));
    request.filters().forEach(filter -> all.add(planner.plan(filter)));
    if (keys != null) {
      all.add(keys.matcher());
    }
    return all.size() == 1 ? all.get(0) : new Intersection(all, -1, false, cost);
  }

  private void drive(Matcher root, boolean scored, Sink sink, boolean mayBeCut) {
    int known = strays == null ? root.count() : -1;
    total = Math.max(0, known);
    // Only then is the matcher's score that of the result.
    boolean plain =
        request.scorer == Scorer.BM25STD
            && index.definition().score() == 1
            && index.definition().special(Definition.Special.SCORE_FIELD) == null;
    int[] next = {0};
    Work.Task task =
        () -> {
          while (!cost.isSpent()) {
            double floor = known < 0 ? Double.NEGATIVE_INFINITY : sink.floor();
            boolean skips = plain && floor > Double.NEGATIVE_INFINITY;
            if (sink.isDone() || floor == Double.POSITIVE_INFINITY || (skips && root.isFlat())) {
              return true;
            }
            int id = skips ? root.competitive(next[0], floor) : root.candidate(next[0]);
            if (id == Matcher.END) {
              return true;
            }
            next[0] = id + 1;
            cost.add(planner.nodes());
            Doc doc = index.docs().get(id);
            if (doc != null
                && root.matches(doc)
                && (strays == null || !strays.contains(Bytes.of(doc.key())))) {
              total += known < 0 ? 1 : 0;
              sink.accept(doc, scored ? request.scorer.total(root, doc) : 0);
            }
          }
          return false;
        };
    if (mayBeCut) {
      work.search(task);
    } else {
      work.finish(task);
    }
  }

  /** The document as it is now, which also counts as work. */
  public @Nullable Document read(Doc doc) {
    cost.add(32L + doc.entries());
    return catalog.read(index, doc);
  }

  public Cost cost() {
    return cost;
  }

  public long total() {
    return total;
  }

  public @Nullable Double distance(String name, Doc doc) {
    return distances.getOrDefault(name, Map.of()).get(doc.id());
  }

  public Set<String> terms() {
    return planner.terms();
  }

  /** What RESP3 tells of a result that may be incomplete. */
  public List<Object> warnings() {
    if (work.hasTimedOut()) {
      return List.of("Timeout limit was reached");
    }
    return lookups.wasCutShort() ? List.of("Max prefix expansions limit was reached") : List.of();
  }
}
