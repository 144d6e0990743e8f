package dev.vesper.search.match;

import dev.vesper.search.index.Doc;
import dev.vesper.search.index.DocTable;
import dev.vesper.search.index.Index;
import dev.vesper.search.query.Query;
import dev.vesper.search.vector.Vectors;
import dev.vesper.search.vector.Walk;
import dev.vesper.search.work.Work;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * One KNN or VECTOR_RANGE. It walks the graph when there is one and that is the cheaper way, and
 * otherwise measures every document that the filter lets through.
 */
final class Neighbours {
  /** A walk measures about so many vectors for each that it keeps. */
  private static final int MEASURES = 16;

  private static final int FEW = 512;
  private static final int HIT_BYTES = 128;

  private record Hit(double distance, int id) {}

  private final Query.Near near;
  private final DocTable docs;
  private final Vectors vectors;
  private final Work work;
  private final Object query;
  private final int k;
  private final PriorityQueue<Hit> best =
      new PriorityQueue<>(
          Comparator.comparingDouble(Hit::distance).thenComparingInt(Hit::id).reversed());

  Neighbours(Query.Near near, Index index, Work work) {
    this.near = near;
    this.docs = index.docs();
    this.vectors = index.vectors(near.field());
    this.work = work;
    this.query = vectors.space().read(near.vector());
    this.k = near.k() < 0 ? Integer.MAX_VALUE : near.k();
  }

  /** Among these documents, or all. */
  void find(@Nullable DocSet among, DocSet found, Map<Integer, Double> distances) {
    long ef = near.k() < 0 ? Math.max(near.ef(), 32) : Math.max(near.ef(), k);
    double wanted = among == null ? vectors.size() : among.size();
    // A walk passes all that the filter rejects too.
    boolean cheaper = wanted > FEW && wanted * wanted > (double) MEASURES * ef * vectors.size();
    if (k > 0) {
      if (near.exact() == null ? cheaper : !near.exact()) {
        walk(among, (int) ef);
      } else {
        measureAll(among);
      }
    }
    work.then(
        () ->
            work.finish(
                Work.each(
                    best,
                    hit -> {
                      found.add(hit.id());
                      distances.put(hit.id(), hit.distance());
                    })));
  }

  private void walk(@Nullable DocSet among, int ef) {
    Walk walk = vectors.walk(query, ef, id -> among == null || among.contains(id));
    if (walk == null) {
      measureAll(among);
      return;
    }
    work.keep(
        32L * Math.min(vectors.size(), among == null ? (long) MEASURES * ef : vectors.size()));
    work.search(walk::step);
    work.then(() -> take(walk.slots(), among, ef));
  }

  private void take(int[] slots, @Nullable DocSet among, int ef) {
    boolean range = near.k() < 0;
    if (range
        && !work.hasTimedOut()
        && slots.length == ef
        && vectors.distance(query, slots[ef - 1]) <= near.radius() * (1 + near.epsilon())) {
      if ((long) MEASURES * 4 * ef < vectors.size()) {
        walk(among, 4 * ef);
      } else {
        measureAll(among);
      }
      return;
    }
    List<Integer> ids = Arrays.stream(slots).map(vectors::doc).distinct().limit(k).boxed().toList();
    if ((range ? slots.length < ef : ids.size() < k) && !work.hasTimedOut()) {
      // The graph has come apart, or documents have many vectors each.
      measureAll(among);
    } else {
      work.finish(Work.each(ids, this::measure));
    }
  }

  private void measureAll(@Nullable DocSet among) {
    Matcher source = among == null ? Everywhere.all(docs) : among.matcher();
    int perStep = Math.max(4, (1 << 16) / near.field().vectorSpec().dimensions() / 4);
    int[] next = {0};
    work.search(
        () -> {
          for (int i = 0; i < perStep; i++) {
            int id = source.candidate(next[0]);
            if (id == Matcher.END) {
              return true;
            }
            measure(id);
            next[0] = id + 1;
          }
          return false;
        });
  }

  private void measure(int id) {
    Doc doc = docs.get(id);
    if (doc == null || !(doc.value(near.field()) instanceof int[] slots) || slots.length == 0) {
      return;
    }
    double distance = Double.POSITIVE_INFINITY;
    for (int slot : slots) {
      distance = Math.min(distance, vectors.distance(query, slot));
    }
    if (distance <= near.radius() && (best.size() < k || distance < best.element().distance())) {
      if (best.size() == k) {
        best.remove();
      } else {
        work.keep(HIT_BYTES);
      }
      best.add(new Hit(distance, id));
    }
  }
}
