package dev.vesper.search.result;

import dev.vesper.command.CommandException;
import dev.vesper.search.index.Dictionary;
import dev.vesper.search.index.Doc;
import dev.vesper.search.index.Index;
import dev.vesper.search.match.Matches;
import dev.vesper.search.match.Request;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.Document;
import dev.vesper.search.schema.Field;
import dev.vesper.search.schema.Source;
import dev.vesper.search.text.Language;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The fields that FT.SEARCH gives of each document. */
final class Projection {
  private record Returned(String property, Source source, String name) {}

  final Highlighter highlighter = new Highlighter();

  private final Request request;
  private final Map<String, String> propertyOfName = new HashMap<>();
  private @Nullable List<Returned> returned;

  Projection(Request request) {
    this.request = request;
  }

  void readReturn(Words names) {
    List<Returned> all = returned == null ? new ArrayList<>() : returned;
    while (names.hasNext()) {
      String property = names.text("RETURN");
      boolean renamed = names.take("AS");
      if (renamed && !names.hasNext()) {
        throw CommandException.of("RETURN path AS name - must be accompanied with NAME");
      }
      String name = renamed ? names.text("RETURN") : property;
      all.add(new Returned(property, request.definition().source(property), name));
      propertyOfName.putIfAbsent(name, property);
    }
    returned = all;
  }

  boolean isEmpty() {
    return returned != null && returned.isEmpty();
  }

  /** Names and values in turn. */
  List<Object> of(
      Doc doc, Document document, Matches matches, @Nullable Field sortedBy, Work work) {
    Map<String, Object> fields = new LinkedHashMap<>();
    BiConsumer<String, @Nullable Object> add =
        (name, value) -> {
          if (value != null) {
            work.keep(96);
            fields.put(name, value);
          }
        };
    if (returned == null) {
      request.distanceNames().forEach(name -> add.accept(name, matches.distance(name, doc)));
      if (sortedBy != null) {
        add.accept(
            sortedBy.name(), document.load(sortedBy.source(), request.dialect(), work::keep));
      }
      document.loadAll(request.dialect(), work::keep, add);
      Source payload = request.definition().special(Definition.Special.PAYLOAD_FIELD);
      if (payload != null) {
        fields.remove(payload.text());
      }
    } else {
      for (Returned each : returned) {
        work.cost().add(32);
        Double distance = matches.distance(each.property(), doc);
        add.accept(
            each.name(),
            distance != null
                ? distance
                : document.load(each.source(), request.dialect(), work::keep));
      }
    }
    List<Object> pairs = new ArrayList<>();
    fields.forEach(
        (name, value) -> {
          pairs.add(name);
          pairs.add(
              highlighter.isAsked()
                  ? highlight(name, value, document, matches.terms(), work)
                  : value);
        });
    return pairs;
  }

  private Object highlight(
      String name, Object value, Document document, Set<String> terms, Work work) {
    Field field = request.definition().field(propertyOfName.getOrDefault(name, name));
    if (field == null || field.type() != Field.Type.TEXT || !(value instanceof String text)) {
      return value;
    }
    work.cost().add(text.length() / 4);
    Index index = request.index();
    Language language = index.languageOf(document, work.cost()::requireRoom);
    Predicate<String> isHit =
        word ->
            terms.contains(word)
                || (!field.has(Field.Option.NOSTEM)
                    && terms.contains(Dictionary.STEM + index.indexedStem(language, word)))
                || index.groupsOf(word).stream()
                    .anyMatch(group -> terms.contains(Dictionary.GROUP + group));
    return highlighter.apply(field, text, isHit, work);
  }
}
