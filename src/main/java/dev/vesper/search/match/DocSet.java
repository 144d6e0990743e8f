package dev.vesper.search.match;

import dev.vesper.search.index.Doc;
import dev.vesper.search.work.Work;
import org.jspecify.annotations.Nullable;

/** A set of ids as bits, in pages that exist once they have a member. */
final class DocSet {
  private static final int PAGE_BITS = 12;
  private static final int WORDS = (1 << PAGE_BITS) / Long.SIZE;

  private final long[] @Nullable [] pages;
  private final Work work;
  private int size;

  DocSet(int end, Work work) {
    this.work = work;
    work.keep(4L * (end >>> PAGE_BITS) + 64);
    pages = new long[(end >>> PAGE_BITS) + 1][];
  }

  void add(int id) {
    long[] page = pages[id >>> PAGE_BITS];
    if (page == null) {
      work.keep(16 + 8 * WORDS);
      page = new long[WORDS];
      pages[id >>> PAGE_BITS] = page;
    }
    int word = (id >>> 6) & (WORDS - 1);
    size += (int) (~page[word] >>> id) & 1;
    page[word] |= 1L << id;
  }

  boolean contains(int id) {
    long[] page = pages[id >>> PAGE_BITS];
    return page != null && (page[(id >>> 6) & (WORDS - 1)] & (1L << id)) != 0;
  }

  int size() {
    return size;
  }

  int next(int from) {
    for (int number = from >>> PAGE_BITS; number < pages.length; number++) {
      long[] page = pages[number];
      int start = Math.max(from, number << PAGE_BITS);
      long mask = -1L << start;
      for (int word = (start >>> 6) & (WORDS - 1);
          page != null && word < WORDS;
          word++, mask = -1) {
        if ((page[word] & mask) != 0) {
          return (number << PAGE_BITS)
              + word * Long.SIZE
              + Long.numberOfTrailingZeros(page[word] & mask);
        }
      }
    }
    return Matcher.END;
  }

  Matcher matcher() {
    return new Matcher() {
      private int found = -1;

      @Override
      int candidate(int from) {
        found = found >= from ? found : next(from);
        return found;
      }

      @Override
      boolean matches(Doc doc) {
        return contains(doc.id());
      }

      @Override
      int count() {
        return size;
      }
    };
  }
}
