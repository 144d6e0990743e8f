package dev.vesper.search.index;

import java.util.Arrays;

/**
 * The documents that have one word or tag, in the order of their ids.
 *
 * <pre>
 * entry: id (31 bits) | fields (8) | frequency (12) | the document's length (13)
 * </pre>
 *
 * <p>So a word is scored without a look at the document. The last field bit stands for all later
 * fields, and the counts stop at their greatest value. A document that has gone stays in the list
 * until half of it is such.
 */
public final class Postings {
  public static final int LAST_FIELD = 7;
  public static final int LONGEST = (1 << 13) - 1;

  public static final int BLOCK = 64;
  private static final int[] NO_BOUNDS = {};
  private static final int MOST_OFTEN = (1 << 12) - 1;
  private static final int ID_SHIFT = 33;
  private static final int FIELD_SHIFT = 25;
  private static final int FREQUENCY_SHIFT = 13;

  final Dictionary dictionary;
  private final String term;
  private long[] entries = new long[1];

  /** For each block that an entry follows, its greatest frequency and its least length. */
  private int[] bounds = NO_BOUNDS;

  private int size;
  private int live;
  private int fields;
  private int lastRemoved = -1;

  Postings(Dictionary dictionary, String term) {
    this.dictionary = dictionary;
    this.term = term;
  }

  public static int id(long entry) {
    return (int) (entry >>> ID_SHIFT);
  }

  public static int fields(long entry) {
    return (int) (entry >>> FIELD_SHIFT) & 0xff;
  }

  public static int frequency(long entry) {
    return (int) (entry >>> FREQUENCY_SHIFT) & MOST_OFTEN;
  }

  public static int length(long entry) {
    return (int) entry & LONGEST;
  }

  public String term() {
    return term;
  }

  public int size() {
    return size;
  }

  /** How many of its documents are still there. */
  public int live() {
    return live;
  }

  /** The field bits of all entries together. */
  public int allFields() {
    return fields;
  }

  public long at(int index) {
    return entries[index];
  }

  /** Whether a block that has a {@link #bound} begins here. */
  public boolean beginsBlock(int index) {
    return index % BLOCK == 0 && index + BLOCK < size;
  }

  /** An entry that scores no less than any in the block from here. */
  public long bound(int index) {
    return bounds[index / BLOCK];
  }

  /** The index, from one on, of the first entry with at least this id. It gallops. */
  public int seek(int from, int id) {
    if (from >= size || id(entries[from]) >= id) {
      return from;
    }
    int low = from;
    int step = 1;
    for (; low + step < size && id(entries[low + step]) < id; step *= 2) {
      low += step;
    }
    int high = Math.min(size, low + step);
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (id(entries[middle]) < id) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  long weight() {
    return 144L + term.length() + 8L * entries.length + 4L * bounds.length;
  }

  /** Adds an occurrence in the newest document, and returns its frequency there. */
  int add(Doc doc, int field, int times) {
    if (size == 0 || id(entries[size - 1]) != doc.id) {
      if (size == entries.length) {
        resize(size + size / 2 + 1);
      }
      if (size > 0 && size % BLOCK == 0) {
        summarize(size / BLOCK - 1);
      }
      entries[size++] = (long) doc.id << ID_SHIFT | Math.min(doc.length, LONGEST);
      live++;
    }
    int bit = 1 << Math.min(field, LAST_FIELD);
    fields |= bit;
    long entry = entries[size - 1];
    long more = Math.min(times, MOST_OFTEN - frequency(entry));
    entries[size - 1] = (entry | (long) bit << FIELD_SHIFT) + (more << FREQUENCY_SHIFT);
    return frequency(entries[size - 1]);
  }

  /** For a document that has left the table. Only the first call for it counts. */
  void remove(Doc doc, DocTable docs) {
    if (lastRemoved == doc.id) {
      return;
    }
    lastRemoved = doc.id;
    if (--live == 0) {
      dictionary.remove(this);
    } else if (size > 2 * live + 4) {
      int kept = 0;
      for (int i = 0; i < size; i++) {
        if (docs.get(id(entries[i])) != null) {
          entries[kept++] = entries[i];
        }
      }
      size = kept;
      resize(kept + kept / 2);
      for (int block = 0; block < kept / BLOCK; block++) {
        summarize(block);
      }
    }
  }

  private void summarize(int block) {
    int frequency = 0;
    int length = LONGEST;
    for (int i = block * BLOCK; i < (block + 1) * BLOCK; i++) {
      frequency = Math.max(frequency, frequency(entries[i]));
      length = Math.min(length, length(entries[i]));
    }
    bounds[block] = frequency << FREQUENCY_SHIFT | length;
  }

  private void resize(int capacity) {
    long before = weight();
    entries = Arrays.copyOf(entries, capacity);
    bounds = capacity < BLOCK ? NO_BOUNDS : Arrays.copyOf(bounds, capacity / BLOCK);
    dictionary.memory.accept(weight() - before);
  }
}
