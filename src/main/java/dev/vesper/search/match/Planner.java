package dev.vesper.search.match;

import dev.vesper.search.index.Dictionary;
import dev.vesper.search.index.Index;
import dev.vesper.search.index.Postings;
import dev.vesper.search.query.Query;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.Field;
import dev.vesper.search.work.Cost;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes a query's matchers, once its {@link Lookups} are done. */
final class Planner {
  /**
   * What a node inherits.
   *
   * @param tags the dictionary, within a TAG field's braces
   */
  private record Scope(
      @Nullable BitSet fields,
      @Nullable Dictionary tags,
      double weight,
      int slop,
      boolean inOrder) {}

  private final Request request;
  private final Index index;
  private final Lookups lookups;
  private final Cost cost;
  private final Set<String> terms = new HashSet<>();
  private int nodes;

  Planner(Request request, Lookups lookups, Cost cost) {
    this.request = request;
    this.index = request.index;
    this.lookups = lookups;
    this.cost = cost;
  }

  /** The terms of TEXT fields that are looked for. */
  Set<String> terms() {
    return terms;
  }

  int nodes() {
    return nodes;
  }

  Matcher plan(Query query) {
    BitSet fields = request.fields == null ? null : narrowed(null, request.fields);
    return plan(query, new Scope(fields, null, 1, request.slop, request.inOrder));
  }

  private Matcher plan(Query query, Scope scope) {
    nodes++;
    Dictionary dictionary = scope.tags() == null ? index.words() : scope.tags();
    if (query instanceof Query.Word word) {
      List<String> names = new ArrayList<>(request.expansions(word, isStemmed(scope.fields())));
      names.add(word.text());
      cost.add(names.size() + word.text().length() / 64);
      return anyTerm(names.stream().map(dictionary::get).filter(Objects::nonNull).toList(), scope);
    } else if (query instanceof Query.Pattern) {
      return anyTerm(lookups.terms(query), scope);
    } else if (query instanceof Query.Or) {
      return union(children(query, scope));
    } else if (query instanceof Query.And and) {
      boolean placed = !index.definition().has(Definition.Option.NOOFFSETS);
      return new Intersection(
          children(query, scope),
          !placed ? -1 : and.exact() ? 0 : scope.slop(),
          placed && (and.exact() || scope.inOrder()),
          cost);
    } else if (query instanceof Query.Missing missing) {
      Postings list = index.missing().get(missing.field().name());
      return list == null
          ? union(List.of())
          : new TermMatcher(index, request.scorer, list, null, 0, cost);
    } else if (query instanceof Query.Constant constant) {
      return constant.all() ? Everywhere.all(index.docs()) : union(List.of());
    } else if (query instanceof Query.Near near) {
      Matcher found = lookups.set(query).matcher();
      // The filter has done its work, and is only there for the score.
      return near.child() instanceof Query.Constant
          ? found
          : new Intersection(List.of(found, plan(near.child(), scope)), -1, false, cost);
    } else if (query instanceof Query.Unary unary) {
      return unary(unary, scope);
    }
    return lookups.set(query).matcher();
  }

  /** A word is not stemmed if none of the fields that it may be in is. */
  private boolean isStemmed(@Nullable BitSet numbers) {
    Definition definition = index.definition();
    return numbers == null
        || definition.fields().stream()
            .anyMatch(
                field ->
                    field.type() == Field.Type.TEXT
                        && !field.has(Field.Option.NOSTEM)
                        && numbers.get(definition.textNumber(field)));
  }

  private Matcher unary(Query.Unary query, Scope scope) {
    if (query instanceof Query.Within within) {
      return plan(
          query.child(),
          new Scope(
              narrowed(scope.fields(), within.fields()),
              null,
              scope.weight(),
              scope.slop(),
              scope.inOrder()));
    } else if (query instanceof Query.Tags tags) {
      return plan(query.child(), new Scope(null, index.tags(tags.field()), 0, -1, false));
    } else if (query instanceof Query.Tuned tuned) {
      return plan(
          query.child(),
          new Scope(
              scope.fields(),
              null,
              scope.weight() * tuned.weight(),
              tuned.slop() < 0 ? scope.slop() : tuned.slop(),
              tuned.inOrder() == null ? scope.inOrder() : tuned.inOrder()));
    }
    Matcher child = plan(query.child(), scope);
    return query instanceof Query.Not
        ? Everywhere.not(index.docs(), child)
        : Everywhere.maybe(index.docs(), child);
  }

  private @Nullable BitSet narrowed(@Nullable BitSet outer, List<Field> fields) {
    if (index.definition().has(Definition.Option.NOFIELDS)) {
      return null;
    }
    BitSet numbers = new BitSet();
    fields.forEach(field -> numbers.set(index.definition().textNumber(field)));
    if (outer != null) {
      numbers.and(outer);
    }
    return numbers;
  }

  private List<Matcher> children(Query query, Scope scope) {
    List<Matcher> children = new ArrayList<>();
    query.children().forEach(child -> children.add(plan(child, scope)));
    return children;
  }

  private Matcher anyTerm(List<Postings> lists, Scope scope) {
    List<Matcher> children = new ArrayList<>();
    for (Postings list : lists) {
      if (scope.tags() == null) {
        terms.add(list.term());
      }
      children.add(
          new TermMatcher(index, request.scorer, list, scope.fields(), scope.weight(), cost));
    }
    nodes += lists.size();
    cost.add(lists.size());
    cost.requireRoom(64L * nodes);
    return union(children);
  }

  private Matcher union(List<Matcher> children) {
    return children.size() == 1
        ? children.get(0)
        : new Union(children, request.scorer == Scorer.DISMAX);
  }
}
