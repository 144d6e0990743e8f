package dev.vesper.search.query;

import dev.vesper.command.CommandException;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.Field;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import dev.vesper.type.zset.GeoPoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parts of a query that name a field. Dialect 1 finds nothing where others have an error. */
public final class FieldClauses {
  private static final Query NOTHING = new Query.Constant(false);

  private final Scanner in;
  private final Definition definition;
  private final Runnable countItem;
  private final VectorClauses vectors;

  FieldClauses(Scanner in, Definition definition, Runnable countItem) {
    this.in = in;
    this.definition = definition;
    this.countItem = countItem;
    this.vectors =
        new VectorClauses(in, () -> Objects.requireNonNull(typed(field(), Field.Type.VECTOR)));
  }

  VectorClauses vectors() {
    return vectors;
  }

  private @Nullable Field field() {
    Field field = definition.field(in.name());
    if (field == null && in.dialect > 1) {
      throw in.fault("Unknown field");
    }
    return field;
  }

  private @Nullable Field typed(@Nullable Field field, Field.Type type) {
    if (field != null && field.type() != type && in.dialect > 1) {
      throw in.fault("Expected a " + type + " field");
    }
    return field != null && field.type() == type ? field : null;
  }

  /** After the at sign. */
  @Nullable Query clause(Supplier<@Nullable Query> words) {
    List<@Nullable Field> named = new ArrayList<>();
    do {
      countItem.run();
      named.add(field());
    } while (in.takeHere('|'));
    Field field = named.get(0);
    if (in.dialect > 1 && !in.isAt(":")) {
      return comparison(Objects.requireNonNull(typed(field, Field.Type.NUMERIC)));
    }
    in.expect(":");
    if (in.take("{")) {
      return tags(typed(field, Field.Type.TAG));
    } else if (in.take("[")) {
      return brackets(field);
    }
    List<Field> fields = new ArrayList<>();
    for (Field each : named) {
      Field text = typed(each, Field.Type.TEXT);
      if (text != null && !text.has(Field.Option.NOINDEX)) {
        fields.add(text);
      }
    }
    Query child = words.get();
    if (child instanceof Query.Word word && word.text().isEmpty()) {
      fields.forEach(FieldClauses::requireEmpty);
    }
    return child == null ? null : new Query.Within(fields, child);
  }

  private static void requireEmpty(Field field) {
    if (!field.has(Field.Option.INDEXEMPTY)) {
      throw CommandException.of(
          "Use `INDEXEMPTY` in field creation in order to index and query for empty strings");
    }
  }

  private Query comparison(Field field) {
    String operator =
        Stream.of("==", "!=", ">=", "<=", ">", "<")
            .filter(in::take)
            .findFirst()
            .orElseThrow(in::syntax);
    double value = in.number();
    double infinity = Double.POSITIVE_INFINITY;
    Query.Range below = new Query.Range(field, -infinity, false, value, !operator.equals("<="));
    Query.Range above = new Query.Range(field, value, !operator.equals(">="), infinity, false);
    return switch (operator) {
      case "==" -> new Query.Range(field, value, false, value, false);
      case "!=" -> new Query.Not(new Query.Range(field, value, false, value, false));
      case "<", "<=" -> below;
      default -> above;
    };
  }

  private Query brackets(@Nullable Field field) {
    if (in.dialect > 1 && in.take("VECTOR_RANGE")) {
      return vectors.range(Objects.requireNonNull(typed(field, Field.Type.VECTOR)));
    } else if (Stream.of("WITHIN", "CONTAINS", "INTERSECTS", "DISJOINT").anyMatch(in::isAt)) {
      throw Words.unsupported("GEOSHAPE");
    }
    List<String> words = new ArrayList<>();
    while (!in.take("]")) {
      if (words.size() == 4) {
        throw in.syntax();
      }
      words.add((in.take("(") ? "(" : "") + in.argument());
    }
    if (words.size() == 4) {
      Field geo = typed(field, Field.Type.GEO);
      return geo == null ? NOTHING : circle(geo, words);
    } else if (words.size() != 2 && (words.size() != 1 || in.dialect == 1)) {
      throw in.syntax();
    }
    Field numeric = typed(field, Field.Type.NUMERIC);
    return numeric == null ? NOTHING : range(numeric, words.get(0), words.get(words.size() - 1));
  }

  /** From two bounds, each of which is open if it begins with a parenthesis. */
  public static Query range(Field field, String min, String max) {
    return new Query.Range(
        field, bound(min, "lower"), min.startsWith("("), bound(max, "upper"), max.startsWith("("));
  }

  private static double bound(String text, String which) {
    double bound = Words.parse(text.startsWith("(") ? text.substring(1) : text);
    if (Double.isNaN(bound)) {
      throw CommandException.of("Bad " + which + " range: " + Texts.clip(text));
    }
    return bound;
  }

  /** From a longitude, a latitude, a radius and its unit. */
  public static Query circle(Field field, List<String> words) {
    double unit =
        switch (words.get(3).toLowerCase(Locale.ROOT)) {
          case "m" -> 1;
          case "km" -> 1000;
          case "mi" -> 1609.34;
          case "ft" -> 0.3048;
          default -> throw CommandException.of("Invalid GeoFilter unit");
        };
    GeoPoint centre = new GeoPoint(Words.parse(words.get(0)), Words.parse(words.get(1)));
    double radius = Words.parse(words.get(2));
    if (!(Math.abs(centre.longitude()) <= 180 && Math.abs(centre.latitude()) <= 90)) {
      throw CommandException.of("Invalid GeoFilter lat/lon");
    } else if (!(radius > 0)) {
      throw CommandException.of("Invalid GeoFilter radius");
    }
    return new Query.Circle(field, centre, radius * unit);
  }

  Query missing() {
    in.expect("@");
    Field field = Objects.requireNonNull(field());
    if (!field.has(Field.Option.INDEXMISSING)) {
      throw in.fault("'ismissing' requires defining the field with 'INDEXMISSING'");
    }
    in.expect(")");
    return new Query.Missing(field);
  }

  private Query tags(@Nullable Field field) {
    boolean folds = field != null && !field.has(Field.Option.CASESENSITIVE);
    List<Query> tags = new ArrayList<>();
    do {
      countItem.run();
      Query tag = tag(folds);
      if (field != null && tag instanceof Query.Word word && word.text().isEmpty()) {
        requireEmpty(field);
      }
      tags.add(tag);
    } while (in.take("|"));
    in.expect("}");
    return field == null
        ? NOTHING
        : new Query.Tags(field, tags.size() == 1 ? tags.get(0) : new Query.Or(tags));
  }

  private Query tag(boolean folds) {
    char first = in.next();
    if (in.dialect > 1 && in.isAt("w'")) {
      return wildcard(folds);
    }
    boolean suffix = in.takeHere('*');
    boolean prefix;
    String text;
    if (in.here() == '"' || (first == '\'' && in.dialect > 1)) {
      text = Texts.unescape(in.quoted());
      prefix = in.takeHere('*');
    } else {
      String raw = in.until("|}*");
      prefix = in.takeHere('*');
      int end = raw.length();
      while (end > 0 && raw.charAt(end - 1) == ' ' && (end < 2 || raw.charAt(end - 2) != '\\')) {
        end--;
      }
      if (end == 0) {
        throw in.syntax();
      }
      raw = raw.substring(0, end);
      text =
          raw.startsWith("$") && in.dialect > 1 ? in.param(raw.substring(1)) : Texts.unescape(raw);
    }
    text = folds ? Texts.lower(text) : text;
    if (!prefix && !suffix) {
      return new Query.Word(text, false);
    }
    return new Query.Pattern(
        !suffix ? Query.Shape.PREFIX : prefix ? Query.Shape.INFIX : Query.Shape.SUFFIX, text, 0);
  }

  Query wildcard(boolean folds) {
    in.expect("w");
    String text = in.quoted();
    text = text.startsWith("$") ? in.param(text.substring(1)) : text;
    return new Query.Pattern(Query.Shape.WILDCARD, folds ? Texts.lower(text) : text, 0);
  }

  /** After the arrow. */
  Query tuned(Query child) {
    double weight = 1;
    int slop = -1;
    Boolean inOrder = null;
    for (Map.Entry<String, String> attribute : vectors.attributes().entrySet()) {
      String value = attribute.getValue();
      switch (attribute.getKey()) {
        case "weight" -> weight = in.number(value);
        case "slop" -> slop = (int) in.number(value);
        case "inorder" -> inOrder = value.equalsIgnoreCase("true") || value.equals("1");
        case "phonetic" -> throw Words.unsupported("$phonetic");
        default -> throw CommandException.of("Invalid attribute " + Texts.clip(attribute.getKey()));
      }
    }
    return new Query.Tuned(child, weight, slop, inOrder);
  }
}
