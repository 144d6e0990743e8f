package dev.vesper.search.query;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.search.expr.Values;
import dev.vesper.search.schema.Field;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/** KNN and VECTOR_RANGE, with their options. */
final class VectorClauses {
  private static final String FAULT = "Error parsing vector similarity query: ";

  private final Scanner in;
  private final Supplier<Field> field;

  VectorClauses(Scanner in, Supplier<Field> field) {
    this.in = in;
    this.field = field;
  }

  /** After the arrow. */
  Query nearest(Query filter) {
    in.expect("[");
    in.expect("KNN");
    double k = in.number();
    if (k < 0 || k != Math.rint(k)) {
      throw in.syntax();
    }
    in.expect("@");
    Field target = field.get();
    Bytes vector = vector(target);
    Map<String, String> options = new LinkedHashMap<>();
    while (!in.take("]")) {
      String name = in.argument().toLowerCase(Locale.ROOT);
      options.put(name.equals("as") ? "yield_distance_as" : name, in.argument());
    }
    return near(target, vector, (int) k, Double.POSITIVE_INFINITY, options, filter);
  }

  /** After its keyword. */
  Query range(Field target) {
    double radius = in.number();
    Bytes vector = vector(target);
    in.expect("]");
    if (radius < 0) {
      throw CommandException.of(
          FAULT + "negative radius (" + Values.format(radius) + ") given in a range query");
    }
    return near(target, vector, -1, radius, new LinkedHashMap<>(), new Query.Constant(true));
  }

  private Bytes vector(Field target) {
    if (in.next() != '$') {
      throw in.syntax();
    }
    String blob = in.argument();
    int expected = target.vectorSpec().bytes();
    if (blob.length() != expected) {
      throw CommandException.of(
          FAULT
              + "query vector blob size ("
              + blob.length()
              + ") does not match index's expected size ("
              + expected
              + ").");
    }
    return Bytes.of(blob);
  }

  private Query near(
      Field target, Bytes vector, int k, double radius, Map<String, String> options, Query filter) {
    if (in.isAt("=>{") || in.isAt("=> {")) {
      in.expect("=>");
      options.putAll(attributes());
    }
    String name = k < 0 ? null : "__" + target.name() + "_score";
    int ef = target.vectorSpec().efRuntime();
    double epsilon = target.vectorSpec().epsilon();
    int batch = 0;
    Boolean exact = null;
    for (Map.Entry<String, String> option : options.entrySet()) {
      String value = option.getValue();
      switch (option.getKey()) {
        case "yield_distance_as" -> name = value;
        case "ef_runtime" -> ef = (int) Math.max(1, positive(value));
        case "batch_size" -> batch = (int) positive(value);
        case "epsilon" -> epsilon = positive(value);
        case "hybrid_policy" -> {
          exact = value.equalsIgnoreCase("adhoc_bf");
          if (!exact && !value.equalsIgnoreCase("batches")) {
            throw CommandException.of(FAULT + "invalid hybrid policy was given");
          }
        }
        default ->
            throw CommandException.of(FAULT + "Invalid option " + Texts.clip(option.getKey()));
      }
    }
    return new Query.Near(
        target, vector, k, radius, name, Math.max(ef, batch), epsilon, exact, filter);
  }

  private static double positive(String text) {
    double number = Words.parse(text);
    if (!(number > 0)) {
      throw CommandException.of(FAULT + "Invalid value was given");
    }
    return number;
  }

  /** {@code {$name: value; ...}}, by their names in lower case. */
  Map<String, String> attributes() {
    Map<String, String> attributes = new LinkedHashMap<>();
    in.expect("{");
    while (!in.take("}")) {
      in.expect("$");
      String name = in.name().toLowerCase(Locale.ROOT);
      in.expect(":");
      attributes.put(name, in.argument());
      in.take(";");
    }
    return attributes;
  }
}
