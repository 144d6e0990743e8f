package dev.vesper.search.index;

import dev.vesper.command.CommandException;
import dev.vesper.search.expr.Values;
import dev.vesper.search.schema.Declared;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.Document;
import dev.vesper.search.schema.Field;
import dev.vesper.search.schema.Source;
import dev.vesper.search.text.Language;
import dev.vesper.search.text.Stemmers;
import dev.vesper.search.text.Texts;
import dev.vesper.search.vector.Vectors;
import dev.vesper.type.Value;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleConsumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** One index: its definition, and what it holds of the keys. */
public final class Index {
  private static final int SHORTEST_STEMMED = 4;
  private static final int DUE_BYTES = 40;

  /** Why the last document that could not be indexed could not. */
  public record Failure(String key, String error) {}

  private final Stemmers stemmers;
  final Room room;
  private final Map<Integer, Dictionary> tags = new HashMap<>();
  private final Map<Integer, Numbers> numbers = new HashMap<>();
  private final Map<Integer, Vectors> vectors = new HashMap<>();

  /** The documents of which the key or a field expires. */
  private final NavigableSet<Doc> due =
      new TreeSet<>(
          Comparator.<Doc>comparingLong(doc -> doc.dueAt).thenComparingInt(doc -> doc.id));

  private Declared declared;
  private DocTable docs = new DocTable(this::count);
  private Dictionary words = new Dictionary(this::count);
  private Dictionary missing = new Dictionary(this::count);
  private long memory;
  private long totalLength;
  private long records;
  private long failures;
  private @Nullable Failure lastFailure;
  private long uses;

  /** Where the scan of the keys is, or -1 when there is none. */
  long cursor = -1;

  /** The scan also does those again that have an id below this. */
  int staleBelow;

  long scanned;

  Index(Declared declared, Stemmers stemmers, Room room) {
    this.declared = declared;
    this.stemmers = stemmers;
    this.room = room;
  }

  private void count(long bytes) {
    memory += bytes;
    room.count(bytes);
  }

  /** Forgets every document at once. */
  void clear() {
    count(-memory);
    docs = new DocTable(this::count);
    words = new Dictionary(this::count);
    missing = new Dictionary(this::count);
    tags.clear();
    numbers.clear();
    vectors.clear();
    due.clear();
    totalLength = 0;
    records = 0;
  }

  void beginScan() {
    cursor = 0;
    scanned = 0;
    staleBelow = docs.end();
  }

  void redefine(Definition definition) {
    declared = new Declared(definition, declared.aliases(), declared.synonyms());
  }

  /** Adds a key that it does not hold, if that passes the filter and has sound values. */
  void add(String key, Document document, long expireAt) {
    Extract extract;
    try {
      long[] copied = {0};
      if (!definition().accepts(key, document, bytes -> room.require(copied[0] += 4 * bytes))) {
        return;
      }
      extract = new Extract(this, document);
    } catch (CommandException e) {
      failures++;
      lastFailure = new Failure(Texts.clip(key), e.reply().line());
      return;
    }
    Doc doc =
        new Doc(
            docs.end(),
            key,
            extract.score,
            extract.length,
            extract.entries.size(),
            extract.values.length);
    doc.weight = 200 + key.length() + 8 * doc.lists.length + 4 * doc.values.length;
    docs.add(doc);
    for (int i = 0; i < doc.lists.length; i++) {
      Extract.Entry entry = extract.entries.get(i);
      doc.lists[i] = entry.dictionary().open(entry.term());
      doc.places[i] = entry.place();
      int field = entry.place() == Doc.NOWHERE ? 0 : entry.place() & ((1 << Doc.FIELD_BITS) - 1);
      int frequency = doc.lists[i].add(doc, field, entry.times());
      doc.greatestFrequency =
          Math.max(doc.greatestFrequency, entry.place() == Doc.NOWHERE ? 1 : frequency);
    }
    for (Field field : definition().fields()) {
      Object value = extract.values[field.place()];
      if (value instanceof List<?> list) {
        value = list.stream().mapToInt(vector -> vectors(field).add(doc.id, vector)).toArray();
        doc.weight += 24 + 4 * list.size();
      } else if (value instanceof double[] all) {
        eachNumber(field, all, number -> numbers(field).add(number, doc.id));
        doc.weight += 16 + 8 * all.length;
      } else if (value instanceof String text) {
        doc.weight += 48 + text.length();
      }
      doc.values[field.place()] = value;
    }
    count(doc.weight);
    totalLength += doc.length;
    records += doc.lists.length;
    setDue(doc, Math.min(expireAt, document.nextExpiry()));
  }

  /** A point is filed under its latitude. */
  private static void eachNumber(Field field, double[] all, DoubleConsumer action) {
    int step = field.type() == Field.Type.GEO ? 2 : 1;
    for (int i = step - 1; i < all.length && !field.has(Field.Option.NOINDEX); i += step) {
      action.accept(all[i]);
    }
  }

  void remove(String key) {
    Doc doc = docs.get(key);
    if (doc == null) {
      return;
    }
    docs.remove(doc);
    setDue(doc, Value.NEVER);
    for (Postings list : doc.lists) {
      list.remove(doc, docs);
    }
    for (Field field : definition().fields()) {
      Object value = doc.value(field);
      if (value instanceof int[] slots) {
        Arrays.stream(slots).forEach(vectors(field)::remove);
      } else if (value instanceof double[] all) {
        eachNumber(field, all, number -> numbers(field).remove(number, doc.id));
      }
    }
    count(-doc.weight);
    totalLength -= doc.length;
    records -= doc.lists.length;
  }

  void setDue(Doc doc, long time) {
    if (doc.dueAt != Value.NEVER) {
      due.remove(doc);
      count(-DUE_BYTES);
    }
    doc.dueAt = time;
    if (time != Value.NEVER) {
      due.add(doc);
      count(DUE_BYTES);
    }
  }

  @Nullable Doc firstDue(long now) {
    return due.isEmpty() || due.first().dueAt > now ? null : due.first();
  }

  public Language languageOf(Document document, LongConsumer room) {
    Source source = definition().special(Definition.Special.LANGUAGE_FIELD);
    Language usual = definition().language();
    return source == null
        ? usual
        : Language.find(Values.text(document.first(source, room))).orElse(usual);
  }

  public String stem(Language language, String word) {
    return stemmers.stem(language, word);
  }

  /** A short word in a document has no stem. */
  public String indexedStem(Language language, String word) {
    return word.length() < SHORTEST_STEMMED ? word : stem(language, word);
  }

  public Set<String> groupsOf(String word) {
    return declared.synonyms().getOrDefault(word, Set.of());
  }

  public Declared declared() {
    return declared;
  }

  public Definition definition() {
    return declared.definition();
  }

  public DocTable docs() {
    return docs;
  }

  /** The terms of all TEXT fields. */
  public Dictionary words() {
    return words;
  }

  /** The documents that lack each field, under its name. */
  public Dictionary missing() {
    return missing;
  }

  public Dictionary tags(Field field) {
    return tags.computeIfAbsent(field.place(), any -> new Dictionary(this::count));
  }

  public Numbers numbers(Field field) {
    return numbers.computeIfAbsent(field.place(), any -> new Numbers(this::count));
  }

  public Vectors vectors(Field field) {
    return vectors.computeIfAbsent(
        field.place(), any -> new Vectors(field.vectorSpec(), this::count));
  }

  public double averageLength() {
    return docs.size() == 0 ? 0 : (double) totalLength / docs.size();
  }

  public long records() {
    return records;
  }

  public long memory() {
    return memory;
  }

  public long failures() {
    return failures;
  }

  public @Nullable Failure lastFailure() {
    return lastFailure;
  }

  public boolean isScanning() {
    return cursor >= 0;
  }

  /** How many keys the scan has passed. */
  public long scanned() {
    return scanned;
  }

  public void countUse() {
    uses++;
  }

  public long uses() {
    return uses;
  }
}
