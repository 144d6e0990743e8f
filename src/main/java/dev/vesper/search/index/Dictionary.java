package dev.vesper.search.index;

import java.util.Collection;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Terms in order, each with its documents. A term goes with its last document. */
public final class Dictionary {
  /** These come before a stem and a group of synonyms, which no pattern matches. */
  public static final String STEM = "\1";

  public static final String GROUP = "\2";

  final LongConsumer memory;
  private final NavigableMap<String, Postings> terms = new TreeMap<>();

  Dictionary(LongConsumer memory) {
    this.memory = memory;
  }

  public static boolean isDerived(String term) {
    return term.startsWith(STEM) || term.startsWith(GROUP);
  }

  public @Nullable Postings get(String term) {
    return terms.get(term);
  }

  /** Those that begin so. */
  public Collection<Postings> from(String prefix) {
    return terms.subMap(prefix, true, prefix + Character.MAX_VALUE, false).values();
  }

  public int size() {
    return terms.size();
  }

  Postings open(String term) {
    return terms.computeIfAbsent(
        term,
        any -> {
          Postings postings = new Postings(this, term);
          memory.accept(postings.weight());
          return postings;
        });
  }

  void remove(Postings postings) {
    terms.remove(postings.term());
    memory.accept(-postings.weight());
  }
}
