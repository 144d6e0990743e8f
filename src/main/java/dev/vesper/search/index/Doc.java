package dev.vesper.search.index;

import dev.vesper.search.schema.Field;
import dev.vesper.type.Value;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** What an index knows of one key. A key that changes gets a new one, with a higher id. */
public final class Doc {
  /** A place is a word's position, and then so many bits for the number of its TEXT field. */
  static final int FIELD_BITS = 7;

  /** The place of what is not a word. */
  static final int NOWHERE = -1;

  final int id;
  final String key;
  final float score;
  final int length;

  /** Every list that it is in, once for each time, in the order of its words. */
  final Postings[] lists;

  final int[] places;

  /** For each field: its numbers, its vectors' slots, or a SORTABLE field's text. */
  final @Nullable Object[] values;

  int greatestFrequency;
  int weight;
  long dueAt = Value.NEVER;

  Doc(int id, String key, float score, int length, int entries, int fields) {
    this.id = id;
    this.key = key;
    this.score = score;
    this.length = length;
    this.lists = new Postings[entries];
    this.places = new int[entries];
    this.values = new Object[fields];
  }

  public int id() {
    return id;
  }

  public String key() {
    return key;
  }

  public float score() {
    return score;
  }

  /** Its words, each counted as often as its field weighs. */
  public int length() {
    return length;
  }

  public int greatestFrequency() {
    return greatestFrequency;
  }

  /** What {@link #positions} costs. */
  public int entries() {
    return lists.length;
  }

  /** Marks where a word stands in these TEXT fields, or in any. */
  public void positions(Postings word, @Nullable BitSet fields, BitSet positions) {
    for (int i = 0; i < lists.length; i++) {
      if (lists[i].equals(word)
          && places[i] != NOWHERE
          && (fields == null || fields.get(places[i] & ((1 << FIELD_BITS) - 1)))) {
        positions.set(places[i] >>> FIELD_BITS);
      }
    }
  }

  /** A NUMERIC field's {@code double[]}, a GEO's in pairs, a VECTOR's {@code int[]}, or a text. */
  public @Nullable Object value(Field field) {
    return field.place() < values.length ? values[field.place()] : null;
  }
}
