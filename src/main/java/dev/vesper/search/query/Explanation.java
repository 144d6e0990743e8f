package dev.vesper.search.query;

import dev.vesper.search.expr.Values;
import dev.vesper.search.schema.Field;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;

/** A query as FT.EXPLAIN shows it. */
public final class Explanation {
  private final Function<Query.Word, List<String>> expansions;
  private final LongConsumer memory;
  private final StringBuilder out = new StringBuilder();

  private Explanation(Function<Query.Word, List<String>> expansions, LongConsumer memory) {
    this.memory = memory;
    this.expansions = expansions;
  }

  /** The function gives what else a word finds. */
  public static String of(
      Query query, Function<Query.Word, List<String>> expansions, LongConsumer memory) {
    Explanation explanation = new Explanation(expansions, memory);
    explanation.add(query, 0, "");
    return explanation.out.toString();
  }

  private void add(Query query, int depth, String scope) {
    if (query instanceof Query.Within within) {
      add(
          within.child(),
          depth,
          within.fields().stream().map(Field::name).collect(Collectors.joining("|", "@", ":")));
    } else if (query instanceof Query.Word word && !expansions.apply(word).isEmpty()) {
      line(depth, scope + "UNION {");
      line(depth + 1, scope + word.text());
      expansions.apply(word).forEach(each -> line(depth + 1, scope + each + "(expanded)"));
      line(depth, "}");
    } else if (query.children().isEmpty()
        || (query instanceof Query.Near near && near.child() instanceof Query.Constant)) {
      line(depth, scope + leaf(query));
    } else {
      line(depth, scope + opening(query));
      boolean tagList = query instanceof Query.Tags tags && tags.child() instanceof Query.Or;
      (tagList ? query.children().get(0) : query)
          .children()
          .forEach(child -> add(child, depth + 1, scope));
      line(depth, "}" + closing(query));
    }
  }

  private static String opening(Query query) {
    if (query instanceof Query.And and) {
      return and.exact() ? "EXACT {" : "INTERSECT {";
    } else if (query instanceof Query.Tags tags) {
      return "TAG:@" + tags.field().name() + " {";
    } else if (query instanceof Query.Not || query instanceof Query.Maybe) {
      return query instanceof Query.Not ? "NOT{" : "OPTIONAL{";
    }
    return query instanceof Query.Or ? "UNION {" : query instanceof Query.Near ? "VECTOR {" : "{";
  }

  private static String closing(Query query) {
    if (query instanceof Query.Tuned tuned) {
      return " => { $weight: "
          + Values.format(tuned.weight())
          + ";"
          + (tuned.slop() < 0 ? "" : " $slop: " + tuned.slop() + ";")
          + (tuned.inOrder() == null ? "" : " $inorder: " + tuned.inOrder() + ";")
          + " }";
    }
    return query instanceof Query.Near near ? " => " + neighbours(near) : "";
  }

  private static String leaf(Query query) {
    if (query instanceof Query.Word word) {
      return word.text().isEmpty() ? "\"\"" : word.text();
    } else if (query instanceof Query.Pattern pattern) {
      return switch (pattern.shape()) {
        case PREFIX -> "PREFIX{" + pattern.text() + "*}";
        case SUFFIX -> "SUFFIX{*" + pattern.text() + "}";
        case INFIX -> "INFIX{*" + pattern.text() + "*}";
        case WILDCARD, FUZZY -> pattern.shape() + "{" + pattern.text() + "}";
      };
    } else if (query instanceof Query.Range range) {
      return String.format(
          Locale.ROOT,
          "NUMERIC {%s %s @%s %s %s}",
          fixed(range.min()),
          range.openMin() ? "<" : "<=",
          range.field().name(),
          range.openMax() ? "<" : "<=",
          fixed(range.max()));
    } else if (query instanceof Query.Circle circle) {
      return String.format(
          Locale.ROOT,
          "GEO %s:{%f,%f --> %f m}",
          circle.field().name(),
          circle.centre().longitude(),
          circle.centre().latitude(),
          circle.metres());
    } else if (query instanceof Query.Missing missing) {
      return "ISMISSING{" + missing.field().name() + "}";
    } else if (query instanceof Query.Near near) {
      return "VECTOR " + neighbours(near);
    }
    return query instanceof Query.Constant constant && constant.all() ? "<WILDCARD>" : "<empty>";
  }

  private static String fixed(double number) {
    return Double.isFinite(number)
        ? String.format(Locale.ROOT, "%f", number)
        : Values.format(number);
  }

  private static String neighbours(Query.Near near) {
    return (near.k() < 0
            ? "{Vectors that are within " + Values.format(near.radius()) + " distance radius from"
            : "{K=" + near.k() + " nearest vectors to")
        + " the query vector in vector index associated with field @"
        + near.field().name()
        + (near.name() == null ? "}" : ", yields distance as `" + near.name() + "`}");
  }

  private void line(int depth, String text) {
    memory.accept(64 + 4 * (2L * depth + text.length()));
    out.append("  ".repeat(depth)).append(text).append('\n');
  }
}
