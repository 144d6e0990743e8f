package dev.vesper.search.index;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The documents by id and by key. Neither table ever grows by much at once. */
public final class DocTable {
  private static final int PAGE_BITS = 8;
  private static final int PAGE = 1 << PAGE_BITS;
  private static final int PAGE_BYTES = 4 * PAGE + 40;
  private static final int MAPS = 251;

  private static final class Page {
    final @Nullable Doc[] docs = new Doc[PAGE];
    int live;
  }

  private final LongConsumer memory;
  private final Map<Integer, Map<String, Doc>> byKey = new HashMap<>();
  private @Nullable Page[] pages = {};
  private int end;
  private int size;

  DocTable(LongConsumer memory) {
    this.memory = memory;
  }

  public int size() {
    return size;
  }

  /** Above every id that was ever given. */
  public int end() {
    return end;
  }

  public @Nullable Doc get(int id) {
    Page page = pages[id >>> PAGE_BITS];
    return page == null ? null : page.docs[id & (PAGE - 1)];
  }

  public @Nullable Doc get(String key) {
    return byKey.getOrDefault(Math.floorMod(key.hashCode(), MAPS), Map.of()).get(key);
  }

  /** The first id from here on that is not in an empty page, or the end. */
  public int skipGaps(int from) {
    int id = from;
    while (id < end && pages[id >>> PAGE_BITS] == null) {
      id = (id | (PAGE - 1)) + 1;
    }
    return Math.min(id, end);
  }

  void add(Doc doc) {
    int number = doc.id >>> PAGE_BITS;
    if (number >= pages.length) {
      memory.accept(4L * (pages.length + 4));
      pages = Arrays.copyOf(pages, 2 * pages.length + 4);
    }
    Page page = pages[number];
    if (page == null) {
      memory.accept(PAGE_BYTES);
      page = new Page();
      pages[number] = page;
    }
    page.docs[doc.id & (PAGE - 1)] = doc;
    page.live++;
    size++;
    end = doc.id + 1;
    mapOf(doc.key).put(doc.key, doc);
  }

  void remove(Doc doc) {
    Page page = Objects.requireNonNull(pages[doc.id >>> PAGE_BITS]);
    page.docs[doc.id & (PAGE - 1)] = null;
    if (--page.live == 0) {
      pages[doc.id >>> PAGE_BITS] = null;
      memory.accept(-PAGE_BYTES);
    }
    size--;
    mapOf(doc.key).remove(doc.key);
  }

  private Map<String, Doc> mapOf(String key) {
    return byKey.computeIfAbsent(Math.floorMod(key.hashCode(), MAPS), any -> new HashMap<>());
  }
}
