package dev.vesper.search.match;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.CommandException;
import dev.vesper.config.Config;
import dev.vesper.config.Setting;
import dev.vesper.search.index.Dictionary;
import dev.vesper.search.index.Index;
import dev.vesper.search.query.FieldClauses;
import dev.vesper.search.query.Query;
import dev.vesper.search.query.QueryParser;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.Field;
import dev.vesper.search.text.Language;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A query with the options that FT.SEARCH and FT.AGGREGATE share. */
public final class Request {
  final Index index;
  final Config config;
  Scorer scorer = Scorer.BM25STD;
  Language language;
  boolean verbatim;
  int slop = -1;
  boolean inOrder;
  @Nullable List<String> keys;
  @Nullable List<Field> fields;

  private final String text;
  private final Map<String, String> params = new HashMap<>();
  private final List<Query> filters = new ArrayList<>();
  private Set<String> stopWords;
  private int dialect;
  private long timeout;
  private @Nullable Query query;

  public Request(Index index, String text, Config config) {
    this.index = index;
    this.text = text;
    this.config = config;
    this.language = index.definition().language();
    this.stopWords = index.definition().stopWords();
    this.dialect = config.get(SearchSettings.DIALECT);
    this.timeout = config.get(SearchSettings.TIMEOUT);
  }

  /** Reads the arguments of an option whose name was just taken, or refuses it. */
  public void read(String option, Words words) {
    switch (option) {
      case "VERBATIM" -> verbatim = true;
      case "NOSTOPWORDS" -> stopWords = Set.of();
      case "INORDER" -> inOrder = true;
      case "SLOP" -> slop = (int) words.integer(option, -1, Integer.MAX_VALUE);
      case "TIMEOUT" -> timeout = words.integer(option, 0, Long.MAX_VALUE);
      case "SCORER" -> scorer = Scorer.named(words.text(option));
      case "LANGUAGE" -> language = Language.named(words.text(option), "No such language");
      case "INKEYS" -> keys = words.counted(option).rest();
      case "INFIELDS" -> {
        List<String> names = words.counted(option).rest();
        fields =
            names.isEmpty()
                ? null
                : definition().fields().stream()
                    .filter(
                        field ->
                            field.type() == Field.Type.TEXT
                                && !field.has(Field.Option.NOINDEX)
                                && names.contains(field.name()))
                    .toList();
      }
      case "PARAMS" -> readParams(words.counted(option));
      case "DIALECT" -> {
        String given = words.hasNext() ? words.text(option) : "";
        if (!given.matches("[1-4]")) {
          throw CommandException.of("DIALECT requires a non negative integer >=1 and <= 4");
        }
        dialect = Integer.parseInt(given);
      }
      case "FILTER" -> {
        Field field = field(words.text(option), Field.Type.NUMERIC);
        filters.add(FieldClauses.range(field, words.text(option), words.text(option)));
      }
      case "GEOFILTER" -> {
        Field field = field(words.text(option), Field.Type.GEO);
        filters.add(
            FieldClauses.circle(
                field, Stream.generate(() -> words.text(option)).limit(4).toList()));
      }
      // The total is always exact.
      case "WITHCOUNT", "WITHOUTCOUNT" -> {}
      case "FORMAT" -> {
        if (!words.take("STRING")) {
          throw Words.unsupported("FORMAT " + words.peek());
        }
      }
      case "EXPANDER", "EXPLAINSCORE", "PAYLOAD" -> throw Words.unsupported(option);
      default ->
          throw CommandException.of(
              "Unknown argument `"
                  + words.last()
                  + "` at position "
                  + (words.position() - 3)
                  + " for <main>");
    }
  }

  /** LIMIT's offset and count. */
  public int[] readLimit(Words words, Setting<Integer> most) {
    if (words.remaining() < 2) {
      throw CommandException.of("LIMIT requires two arguments");
    }
    long offset = Integers.parse(Bytes.of(words.text("LIMIT")));
    long count = Integers.parse(Bytes.of(words.text("LIMIT")));
    if (offset < 0 || count < 0) {
      throw CommandException.of("LIMIT needs two numeric arguments");
    } else if (count == 0 && offset > 0) {
      throw CommandException.of("The `offset` of the LIMIT must be 0 when `num` is 0");
    } else if (Math.max(offset, count) > config.get(most)) {
      throw CommandException.of(
          (count > config.get(most) ? "LIMIT" : "OFFSET")
              + " exceeds maximum of "
              + config.get(most));
    }
    return new int[] {(int) offset, (int) count};
  }

  private Field field(String name, Field.Type type) {
    Field field = definition().field(name);
    if (field == null || field.type() != type) {
      throw CommandException.of("Unknown " + type + " field '" + Texts.clip(name) + "'");
    }
    return field;
  }

  private void readParams(Words pairs) {
    if (pairs.remaining() % 2 != 0) {
      throw CommandException.of("Parameters must be specified in PARAM VALUE pairs");
    }
    while (pairs.hasNext()) {
      String name = pairs.text("PARAMS");
      if (params.put(name, pairs.text("PARAMS")) != null) {
        throw CommandException.of("Duplicate parameter `" + Texts.clip(name) + "`");
      }
    }
  }

  /** Once all options are read. */
  public Query query() {
    if (query == null) {
      query = QueryParser.parse(text, definition(), params, dialect, stopWords);
    }
    return query;
  }

  List<Query> filters() {
    return filters;
  }

  /** The query's KNN, if it has one. */
  public Query.@Nullable Near nearest() {
    return query() instanceof Query.Near near && near.k() >= 0 ? near : null;
  }

  /** The names under which results have distances. */
  public List<String> distanceNames() {
    List<String> names = new ArrayList<>();
    addDistanceNames(query(), names);
    return names;
  }

  private void addDistanceNames(Query node, List<String> names) {
    if (node instanceof Query.Near near && near.name() != null) {
      if (definition().field(near.name()) != null || names.contains(near.name())) {
        throw CommandException.of(
            "Property `" + Texts.clip(near.name()) + "` already exists in schema");
      }
      names.add(near.name());
    }
    node.children().forEach(child -> addDistanceNames(child, names));
  }

  /** The terms beside itself that a word finds. */
  public List<String> expansions(Query.Word word, boolean stemmed) {
    if (verbatim || !word.expands()) {
      return List.of();
    }
    String stem = stemmed ? index.stem(language, word.text()) : word.text();
    List<String> terms = new ArrayList<>(stemmed ? List.of(Dictionary.STEM + stem) : List.of());
    if (!stem.equals(word.text())) {
      terms.add(stem);
    }
    index.groupsOf(word.text()).forEach(group -> terms.add(Dictionary.GROUP + group));
    return terms;
  }

  public void limitTime(Work work) {
    work.limit(timeout, config.get(SearchSettings.ON_TIMEOUT).equals("fail"));
  }

  public Index index() {
    return index;
  }

  public Definition definition() {
    return index.definition();
  }

  public Map<String, String> params() {
    return params;
  }

  public int dialect() {
    return dialect;
  }

  public Config config() {
    return config;
  }
}
