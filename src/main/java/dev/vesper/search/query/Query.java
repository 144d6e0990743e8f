package dev.vesper.search.query;

import dev.vesper.bytes.Bytes;
import dev.vesper.search.schema.Field;
import dev.vesper.type.zset.GeoPoint;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parsed query, with its parameters filled in and its fields looked up. */
public sealed interface Query {
  /** What it is made of. */
  default List<Query> children() {
    return List.of();
  }

  /** Every document, or none. */
  record Constant(boolean all) implements Query {}

  /** A word or a tag. One that expands also finds its stem and its synonyms. */
  record Word(String text, boolean expands) implements Query {}

  /**
   * The words or tags of a shape.
   *
   * @param edits for a fuzzy one
   */
  record Pattern(Shape shape, String text, int edits) implements Query {}

  /** How a term must be like a pattern's text. */
  enum Shape {
    PREFIX,
    SUFFIX,
    INFIX,
    WILDCARD,
    FUZZY
  }

  /** All of them, and if it is exact, one right after the other. */
  record And(@Override List<Query> children, boolean exact) implements Query {}

  /** Any of them. */
  record Or(@Override List<Query> children) implements Query {}

  /** Changes the meaning of one other. */
  sealed interface Unary extends Query {
    Query child();

    @Override
    default List<Query> children() {
      return List.of(child());
    }
  }

  /** The documents that the other does not match. */
  record Not(@Override Query child) implements Unary {}

  /** Matches all, and scores as the other does. */
  record Maybe(@Override Query child) implements Unary {}

  /** The other's words must be in these TEXT fields. */
  record Within(List<Field> fields, @Override Query child) implements Unary {}

  /** The other's words and patterns are tags of this field. */
  record Tags(Field field, @Override Query child) implements Unary {}

  /**
   * With attributes.
   *
   * @param slop negative if it is not given
   */
  record Tuned(@Override Query child, double weight, int slop, @Nullable Boolean inOrder)
      implements Unary {}

  /** Both bounds are included, unless they are marked. */
  record Range(Field field, double min, boolean openMin, double max, boolean openMax)
      implements Query {}

  /** The points around one. */
  record Circle(Field field, GeoPoint centre, double metres) implements Query {}

  /** The documents without the field. */
  record Missing(Field field) implements Query {}

  /**
   * The k nearest among what the child matches, or if k is negative, all within the radius.
   *
   * @param name under which a result has its distance, or null
   * @param exact whether the graph must be left aside, must be used, or either
   */
  record Near(
      Field field,
      Bytes vector,
      int k,
      double radius,
      @Nullable String name,
      int ef,
      double epsilon,
      @Nullable Boolean exact,
      @Override Query child)
      implements Unary {}
}
