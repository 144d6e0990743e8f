package dev.vesper.search.aggregate;

import dev.vesper.command.CommandException;
import dev.vesper.search.expr.Values;
import dev.vesper.search.index.Doc;
import dev.vesper.search.match.Matches;
import dev.vesper.search.match.Request;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.Document;
import dev.vesper.search.schema.Field;
import dev.vesper.search.schema.Source;
import dev.vesper.search.text.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The names of a row's places. Before the first GROUPBY, a place may be loaded from a document. */
final class Columns {
  private static final int MOST = 4096;

  /** The place of all that {@code LOAD *} gives: names and values in turn. */
  private static final String EVERYTHING = "\0*";

  /** One that is not explicit may come from the index, as a SORTABLE field has it. */
  private record Load(String property, Source source, @Nullable Field field, boolean explicit) {}

  private final @Nullable Request request;
  private final Map<String, Integer> places = new LinkedHashMap<>();
  private final Map<Integer, Load> loads = new LinkedHashMap<>();

  /** Without a request, it has only the places that are added. */
  Columns(@Nullable Request request) {
    this.request = request;
  }

  static String bare(String property) {
    return property.startsWith("@") ? property.substring(1) : property;
  }

  int size() {
    return places.size();
  }

  boolean has(String name) {
    return places.containsKey(name);
  }

  int add(String name) {
    if (places.size() == MOST) {
      throw CommandException.of("A row is limited to " + MOST + " properties");
    }
    return places.computeIfAbsent(name, any -> places.size());
  }

  /** The place of a property that a stage reads. A field of the schema is loaded for it. */
  int find(String name, String error) {
    if (!has(name)) {
      if (request == null
          || (request.definition().field(name) == null
              && !has(EVERYTHING)
              && !name.equals("__key"))) {
        throw CommandException.of(error.replace("%s", Texts.clip(name)));
      }
      load(name, name, false);
    }
    return add(name);
  }

  void load(String property, String name, boolean explicit) {
    Definition definition = loading().definition();
    loads.put(
        add(name),
        new Load(property, definition.source(property), definition.field(property), explicit));
  }

  void loadEverything() {
    loading();
    add(EVERYTHING);
  }

  private Request loading() {
    if (request == null) {
      throw CommandException.of("LOAD cannot be applied after projectors or reducers");
    }
    return request;
  }

  /** The first row of a match. */
  @Nullable Object[] row(Doc doc, Matches matches, LongConsumer memory) {
    @Nullable Object[] row = new Object[size()];
    int dialect = loading().dialect();
    Document document = null;
    for (Map.Entry<Integer, Load> each : loads.entrySet()) {
      Load load = each.getValue();
      Object value = held(load, doc, matches);
      if (value == null) {
        document = document == null ? matches.read(doc) : document;
        matches.cost().add(32);
        value =
            document == null
                ? null
                : document.load(load.source(), load.explicit() ? dialect : 2, memory);
      }
      row[each.getKey()] = value;
    }
    Integer place = places.get(EVERYTHING);
    document = place != null && document == null ? matches.read(doc) : document;
    if (place != null && document != null) {
      List<Object> pairs = new ArrayList<>();
      document.loadAll(dialect, memory, (name, value) -> pairs.addAll(List.of(name, value)));
      row[place] = pairs;
    }
    return row;
  }

  private @Nullable Object held(Load load, Doc doc, Matches matches) {
    Field field = load.field();
    if (field == null) {
      return load.property().equals("__key") ? doc.key() : matches.distance(load.property(), doc);
    } else if (load.explicit() && loading().dialect() >= 3 && loading().definition().isJson()) {
      return null;
    } else if (field.type() == Field.Type.NUMERIC && doc.value(field) instanceof double[] numbers) {
      return numbers[0];
    }
    return doc.value(field) instanceof String text
            && (!load.explicit() || field.has(Field.Option.UNF))
        ? text
        : null;
  }

  /** A row as its client gets it: names and values in turn. */
  List<Object> pairs(@Nullable Object[] row) {
    List<Object> pairs = new ArrayList<>();
    places.forEach(
        (name, place) -> {
          Object value = row[place];
          if (name.equals(EVERYTHING) && value instanceof List<?> all) {
            for (int i = 0; i + 1 < all.size(); i += 2) {
              if (!has(Values.text(all.get(i)))) {
                pairs.addAll(all.subList(i, i + 2));
              }
            }
          } else if (value != null) {
            pairs.add(name);
            pairs.add(value);
          }
        });
    return pairs;
  }
}
