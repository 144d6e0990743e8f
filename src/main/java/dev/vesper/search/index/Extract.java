package dev.vesper.search.index;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.CommandException;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.search.expr.Values;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.Document;
import dev.vesper.search.schema.Field;
import dev.vesper.search.schema.Source;
import dev.vesper.search.text.Language;
import dev.vesper.search.text.Texts;
import dev.vesper.search.text.Tokenizer;
import dev.vesper.search.vector.Space;
import dev.vesper.search.work.Words;
import dev.vesper.type.zset.GeoPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one document gives to an index. Making it changes nothing, so a bad value costs no undo. */
final class Extract {
  /** Indexing a document is one step, so these bound how long others wait for it. */
  private static final int MOST_ENTRIES = 1 << 20;

  /** What a term takes here and in the index, if it is new there. */
  private static final int TERM_BYTES = 300;

  private static final int MOST_VECTORS = 1024;
  private static final int MOST_BYTES = 32 << 20;

  /** Between the words of two values of one field, so that no phrase spans them. */
  private static final int GAP = 99;

  private static final int LAST_POSITION = Integer.MAX_VALUE >> Doc.FIELD_BITS;

  /** A term of the TEXT fields, or of another field if it has no place. */
  record Entry(Dictionary dictionary, String term, int place, int times) {}

  final List<Entry> entries = new ArrayList<>();

  /** As in a {@link Doc}, but a VECTOR field has a list of its vectors. */
  final @Nullable Object[] values;

  final float score;
  int length;

  private final Index index;
  private final Definition definition;
  private final Language language;
  private int position;
  private long bytes;
  private long needed;

  /** Throws {@link CommandException} for a document that cannot be indexed. */
  Extract(Index index, Document document) {
    this.index = index;
    this.definition = index.definition();
    this.values = new Object[definition.fields().size()];
    this.language = index.languageOf(document, index.room::require);
    Source scored = definition.special(Definition.Special.SCORE_FIELD);
    double own = scored == null ? Double.NaN : Values.number(document.load(scored, 2, this::need));
    this.score = (float) (Double.isNaN(own) ? definition.score() : own);
    for (Field field : definition.fields()) {
      List<Object> found = document.find(field.source(), this::need);
      if (found.isEmpty()) {
        if (field.has(Field.Option.INDEXMISSING)) {
          add(new Entry(index.missing(), field.name(), Doc.NOWHERE, 1));
        }
      } else if (field.type() == Field.Type.VECTOR) {
        values[field.place()] = vectors(field, found);
      } else if (!field.has(Field.Option.NOINDEX) || field.has(Field.Option.SORTABLE)) {
        read(field, scalars(found));
      }
    }
  }

  /** An array stands for its items, and a null for nothing. */
  private List<Object> scalars(List<Object> found) {
    if (found.get(0) instanceof Bytes) {
      return found;
    }
    List<Object> items = new ArrayList<>();
    for (Object each : found) {
      JsonNode node = (JsonNode) each;
      boolean array = node.kind() == JsonKind.ARRAY;
      require(items.size() + (array ? node.size() : 1) <= MOST_ENTRIES, "Too many values");
      need(96L * (array ? node.size() : 1));
      for (int i = 0; i < (array ? node.size() : 1); i++) {
        JsonNode item = array ? node.child(i) : node;
        if (item.kind() != JsonKind.NULL) {
          items.add(item);
        }
      }
    }
    return items;
  }

  private void read(Field field, List<Object> items) {
    if (items.isEmpty()) {
      return;
    } else if (field.type() == Field.Type.NUMERIC) {
      values[field.place()] = items.stream().mapToDouble(this::number).toArray();
      return;
    } else if (field.type() == Field.Type.GEO) {
      values[field.place()] =
          items.stream().flatMapToDouble(item -> Arrays.stream(point(text(field, item)))).toArray();
      return;
    }
    for (int i = 0; i < items.size(); i++) {
      String text = text(field, items.get(i));
      if (i == 0 && field.has(Field.Option.SORTABLE)) {
        values[field.place()] = field.has(Field.Option.UNF) ? text : Texts.lower(text);
      }
      if (field.has(Field.Option.NOINDEX)) {
        return;
      } else if (field.type() == Field.Type.TAG) {
        tags(field, text);
      } else {
        position += i == 0 ? 0 : GAP;
        words(field, text);
      }
    }
  }

  private String text(Field field, Object item) {
    Bytes text;
    if (item instanceof JsonNode node) {
      if (node.kind() == JsonKind.BOOLEAN && field.type() == Field.Type.TAG) {
        return Boolean.toString(node.isTrue());
      }
      require(node.kind() == JsonKind.STRING, "Invalid JSON type for a " + field.type() + " field");
      text = node.text();
    } else {
      text = (Bytes) item;
    }
    bytes += text.length();
    require(bytes <= MOST_BYTES, "The document has more than 32 MB of text to index");
    need(3L * text.length());
    return text.toString();
  }

  private double number(Object item) {
    if (item instanceof JsonNode node) {
      require(node.kind().isNumeric(), "Invalid JSON type for a NUMERIC field");
      return node.doubleValue();
    }
    double number = Doubles.parse((Bytes) item);
    if (Double.isNaN(number)) {
      throw CommandException.of(
          "Invalid numeric value: '" + CommandException.clip((Bytes) item) + "'");
    }
    return number;
  }

  private static double[] point(String text) {
    double[] point = Stream.of(text.trim().split("[, ] *", 3)).mapToDouble(Words::parse).toArray();
    require(
        point.length == 2
            && !Double.isNaN(point[0] + point[1])
            && new GeoPoint(point[0], point[1]).isValid(),
        "Invalid geo string");
    return point;
  }

  private List<Object> vectors(Field field, List<Object> found) {
    Space space = new Space(field.vectorSpec());
    require(found.size() <= MOST_VECTORS, "Too many vectors");
    need(found.size() * (space.spec().bytes() + 16L * space.spec().links()));
    List<Object> vectors = new ArrayList<>();
    for (Object item : found) {
      if (item instanceof Bytes blob) {
        int size = space.spec().bytes();
        if (blob.length() != size) {
          throw CommandException.of(
              "Could not add vector with blob size "
                  + blob.length()
                  + " (expected size "
                  + size
                  + ")");
        }
        vectors.add(space.read(blob));
      } else if (((JsonNode) item).kind() != JsonKind.NULL) {
        Object vector = space.read((JsonNode) item);
        require(vector != null, "Invalid vector length or element");
        vectors.add(vector);
      }
    }
    return vectors;
  }

  private void tags(Field field, String text) {
    for (int start = 0; start <= text.length(); ) {
      int found = field.separator() == 0 ? -1 : text.indexOf(field.separator(), start);
      int end = found < 0 ? text.length() : found;
      String tag = field.separator() == 0 ? text : text.substring(start, end).trim();
      if (!tag.isEmpty() || field.has(Field.Option.INDEXEMPTY)) {
        String term = field.has(Field.Option.CASESENSITIVE) ? tag : Texts.lower(tag);
        add(new Entry(index.tags(field), term, Doc.NOWHERE, 1));
      }
      start = end + 1;
    }
  }

  private void words(Field field, String text) {
    int number = definition.textNumber(field);
    int times = (int) Math.max(1, Math.min(1024, field.weight()));
    if (text.isEmpty() && field.has(Field.Option.INDEXEMPTY)) {
      add(new Entry(index.words(), "", nextPlace(number), times));
    }
    Tokenizer tokenizer = new Tokenizer(text);
    for (String word = tokenizer.next(); word != null; word = tokenizer.next()) {
      if (definition.stopWords().contains(word)) {
        continue;
      }
      int place = nextPlace(number);
      length += times;
      add(new Entry(index.words(), word, place, times));
      String stem = field.has(Field.Option.NOSTEM) ? word : index.indexedStem(language, word);
      if (!stem.equals(word)) {
        // A stem counts for a fifth.
        add(new Entry(index.words(), Dictionary.STEM + stem, place, Math.max(1, times / 5)));
      }
      for (String group : index.groupsOf(word)) {
        add(new Entry(index.words(), Dictionary.GROUP + group, place, times));
      }
    }
  }

  private int nextPlace(int field) {
    require(++position < LAST_POSITION, "Too many values");
    return position << Doc.FIELD_BITS | field;
  }

  private void add(Entry entry) {
    require(entries.size() < MOST_ENTRIES, "The document has too many terms");
    need(TERM_BYTES);
    entries.add(entry);
  }

  private void need(long more) {
    needed += more;
    index.room.require(needed);
  }

  private static void require(boolean sound, String error) {
    if (!sound) {
      throw CommandException.of(error);
    }
  }
}
