package dev.vesper.search.schema;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.CommandException;
import dev.vesper.command.Effect;
import dev.vesper.search.expr.Expression;
import dev.vesper.search.expr.Values;
import dev.vesper.search.text.Language;
import dev.vesper.search.text.Texts;
import dev.vesper.search.text.Tokenizer;
import dev.vesper.search.work.Words;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that FT.CREATE says of an index. It never changes: FT.ALTER makes another. */
public final class Definition {
  /** What an index leaves out or allows. */
  public enum Option {
    NOFREQS,
    NOFIELDS,
    NOOFFSETS,
    NOHL,
    MAXTEXTFIELDS,
    SKIPINITIALSCAN
  }

  /** The fields of a document that say something of it. In the order of RDB files. */
  public enum Special {
    LANGUAGE_FIELD,
    SCORE_FIELD,
    PAYLOAD_FIELD
  }

  public static final int MOST_FIELDS = 1024;
  private static final int MOST_TEXT_FIELDS = 128;
  private static final int MOST_BYTES = 1 << 20;

  private final String name;
  private boolean json;
  private List<String> prefixes = List.of("");
  private @Nullable String filter;
  private Language language = Language.ENGLISH;
  private double score = 1;
  private @Nullable Set<String> stopWords;
  private final Set<Option> options = EnumSet.noneOf(Option.class);
  private final Map<Special, Source> specials = new EnumMap<>(Special.class);
  private final List<Field> fields = new ArrayList<>();
  private final Map<String, Field> byName = new HashMap<>();
  private final int[] textNumbers = new int[MOST_FIELDS];
  private final List<String> filtered = new ArrayList<>();
  private @Nullable Expression condition;
  private final long weight;

  /** From the words of FT.CREATE. */
  public Definition(List<Bytes> command) {
    long bytes = command.stream().mapToLong(word -> word.length() + 16L).sum();
    if (bytes > MOST_BYTES) {
      throw CommandException.of("The definition of an index is limited to 1 MB");
    }
    weight = 8192 + 8 * bytes;
    Words words = new Words(command, 1);
    name = words.text("the index");
    readOptions(words);
    readFields(words);
    if (filter != null) {
      condition =
          Expression.parse(
              filter,
              property -> {
                filtered.add(property);
                return filtered.size() - 1;
              },
              Map.of(),
              size -> {});
    }
  }

  private void readOptions(Words words) {
    Map<Special, String> paths = new EnumMap<>(Special.class);
    while (!words.take("SCHEMA")) {
      if (!words.hasNext()) {
        throw CommandException.of("No schema found");
      }
      String option = words.keyword();
      switch (option) {
        case "ON" -> {
          json = words.take("JSON");
          if (!json && !words.take("HASH")) {
            throw CommandException.of("Invalid rule type");
          }
        }
        case "PREFIX" -> {
          List<String> given = words.counted(option).rest();
          prefixes = given.isEmpty() ? List.of("") : given;
        }
        case "FILTER" -> filter = words.text(option);
        case "LANGUAGE" -> language = Language.named(words.text(option), "Invalid language");
        case "SCORE" -> {
          score = Words.parse(words.text(option));
          if (!(score >= 0 && score <= 1)) {
            throw CommandException.of("Invalid score");
          }
        }
        case "LANGUAGE_FIELD", "SCORE_FIELD", "PAYLOAD_FIELD" ->
            paths.put(Special.valueOf(option), words.text(option));
        case "STOPWORDS" ->
            stopWords =
                new TreeSet<>(words.counted(option).rest().stream().map(Texts::lower).toList());
        case "NOFREQS", "NOFIELDS", "NOOFFSETS", "NOHL", "MAXTEXTFIELDS", "SKIPINITIALSCAN" ->
            options.add(Option.valueOf(option));
        case "TEMPORARY", "INDEXALL", "ASYNC" -> throw Words.unsupported(option);
        default -> throw CommandException.of("Unknown argument `" + words.last() + "`");
      }
    }
    paths.forEach((special, path) -> specials.put(special, Source.of(path, json)));
  }

  private void readFields(Words words) {
    if (!words.hasNext()) {
      throw CommandException.of("Fields arguments are missing");
    }
    int texts = 0;
    while (words.hasNext()) {
      Field field = Field.parse(words, fields.size(), json);
      if (byName.put(field.name(), field) != null) {
        throw CommandException.of("Duplicate field in schema - " + Texts.clip(field.name()));
      } else if (fields.size() == MOST_FIELDS) {
        throw CommandException.of("Schema is limited to " + MOST_FIELDS + " fields");
      } else if (field.type() == Field.Type.TEXT && !field.has(Field.Option.NOINDEX)) {
        if (texts == MOST_TEXT_FIELDS) {
          throw CommandException.of("Schema is limited to " + MOST_TEXT_FIELDS + " TEXT fields");
        }
        textNumbers[field.place()] = texts++;
      }
      fields.add(field);
    }
  }

  /** With more fields. */
  public Definition with(List<Bytes> more) {
    return new Definition(Stream.concat(command().stream(), more.stream()).toList());
  }

  /** The FT.CREATE that makes it anew, and indexes every key. */
  public List<Bytes> command() {
    Effect out = Effect.of("FT.CREATE").and(name).and("ON").and(json ? "JSON" : "HASH");
    out.and("PREFIX").and(prefixes.size());
    prefixes.forEach(out::and);
    if (filter != null) {
      out.and("FILTER").and(filter);
    }
    specials.forEach((special, source) -> out.and(special.name()).and(source.text()));
    out.and("SCORE").and(Doubles.format(score)).and("LANGUAGE").and(language.label());
    if (stopWords != null) {
      out.and("STOPWORDS").and(stopWords.size());
      stopWords.forEach(out::and);
    }
    options.stream()
        .filter(each -> each != Option.SKIPINITIALSCAN)
        .forEach(each -> out.and(each.name()));
    out.and("SCHEMA");
    fields.forEach(field -> field.addWords(out));
    return out.words();
  }

  public boolean covers(String key) {
    for (String prefix : prefixes) {
      if (key.startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether the document passes the FILTER. One that lacks what that reads does not. The consumer
   * hears of each value before it is copied, and may throw.
   */
  public boolean accepts(String key, Document document, LongConsumer memory) {
    if (condition == null) {
      return true;
    }
    @Nullable Object[] row = new Object[filtered.size()];
    for (int i = 0; i < row.length; i++) {
      String property = filtered.get(i);
      if (property.equals("__key")) {
        memory.accept(key.length());
        row[i] = key;
      } else {
        row[i] = document.load(source(property), 2, memory);
      }
    }
    try {
      return Values.isTrue(condition.evaluate(row));
    } catch (CommandException unfit) {
      return false;
    }
  }

  /** What a name in a query stands for: a field of the schema, or else itself. */
  public Source source(String property) {
    Field field = byName.get(property);
    return field != null ? field.source() : Source.lenient(property, json);
  }

  public String name() {
    return name;
  }

  public boolean isJson() {
    return json;
  }

  public List<String> prefixes() {
    return prefixes;
  }

  public @Nullable String filter() {
    return filter;
  }

  public Language language() {
    return language;
  }

  public double score() {
    return score;
  }

  public boolean hasOwnStopWords() {
    return stopWords != null;
  }

  public Set<String> stopWords() {
    return stopWords == null ? Tokenizer.STOP_WORDS : stopWords;
  }

  public boolean has(Option option) {
    return options.contains(option);
  }

  public @Nullable Source special(Special special) {
    return specials.get(special);
  }

  public List<Field> fields() {
    return fields;
  }

  public @Nullable Field field(String fieldName) {
    return byName.get(fieldName);
  }

  /** A TEXT field's position among those that are indexed. */
  public int textNumber(Field field) {
    return textNumbers[field.place()];
  }

  /** About the heap that it takes. */
  public long weight() {
    return weight;
  }
}
