package dev.vesper.keyspace;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The memory of one database: a slab allocator over byte arrays.
 *
 * <p>An address has 36 bits: 19 of page number and 17 of offset, in units of 8 bytes. Page 0 does
 * not exist, so no entry has the address {@link #NONE}. An entry too large for any size class,
 * which only a very long key makes, gets a page to itself.
 */
final class Pages {
  static final long NONE = 0;
  static final int ADDRESS_BITS = 36;

  private static final int OFFSET_BITS = 17;
  private static final int MAX_PAGES = 1 << (ADDRESS_BITS - OFFSET_BITS);

  private final @Nullable SizeClass[] classes = new SizeClass[SizeClass.COUNT];
  private final BitSet taken = new BitSet();
  private @Nullable Page[] pages = new Page[4];

  /** Each page's bytes again, to spare a lookup one dependent load. */
  private byte[][] arrays = new byte[4][];

  private long usedBytes;
  private long reservedBytes;

  static int offset(long address) {
    return ((int) address & ((1 << OFFSET_BITS) - 1)) << 3;
  }

  static long address(Page page, int offset) {
    return (long) page.id << OFFSET_BITS | offset >> 3;
  }

  byte[] bytes(long address) {
    return arrays[(int) (address >>> OFFSET_BITS)];
  }

  Page page(long address) {
    return Objects.requireNonNull(pages[(int) (address >>> OFFSET_BITS)]);
  }

  /** The page with the lowest number at or above this one. */
  @Nullable Page from(int id) {
    int found = taken.nextSetBit(id);
    return found < 0 ? null : pages[found];
  }

  long usedBytes() {
    return usedBytes;
  }

  long reservedBytes() {
    return reservedBytes;
  }

  long allocate(int size) {
    SizeClass sizeClass = classFor(size);
    Page page = sizeClass.current;
    if (page == null || page.isFull()) {
      page = sizeClass.takeWithRoom();
      if (page == null) {
        page = addPage(sizeClass);
      }
      sizeClass.current = size > SizeClass.LARGEST_SLOT ? null : page;
    }
    sizeClass.countLive(1);
    usedBytes += page.slotSize;
    return address(page, page.take());
  }

  @SuppressWarnings("ReferenceEquality") // A page is only ever equal to itself.
  void free(long address) {
    Page page = page(address);
    SizeClass sizeClass = page.sizeClass;
    boolean wasFull = page.isFull();
    page.release(offset(address));
    sizeClass.countLive(-1);
    usedBytes -= page.slotSize;
    if (page == sizeClass.current) {
      return;
    }
    if (page.live() == 0) {
      removePage(page);
    } else if (wasFull) {
      sizeClass.addWithRoom(page);
    }
  }

  /** A page that compaction should empty. It takes no new entries from now on. */
  @Nullable Page retireSparsePage() {
    for (SizeClass sizeClass : classes) {
      Page page = sizeClass == null ? null : sizeClass.worthEmptying();
      if (page != null) {
        page.sizeClass.removeWithRoom(page);
        return page;
      }
    }
    return null;
  }

  private SizeClass classFor(int size) {
    if (size > SizeClass.LARGEST_SLOT) {
      return new SizeClass(SizeClass.roundUp(size));
    }
    int index = SizeClass.indexOf(size);
    SizeClass sizeClass = classes[index];
    if (sizeClass == null) {
      sizeClass = new SizeClass(SizeClass.roundUp(size));
      classes[index] = sizeClass;
    }
    return sizeClass;
  }

  private Page addPage(SizeClass sizeClass) {
    int id = taken.nextClearBit(1);
    if (id == MAX_PAGES) {
      throw new OutOfMemoryError("the database has used all its pages");
    }
    if (id == pages.length) {
      arrays = Arrays.copyOf(arrays, id * 2);
      pages = Arrays.copyOf(pages, id * 2);
    }
    Page page = new Page(id, sizeClass.nextPageLength(), sizeClass);
    taken.set(id);
    pages[id] = page;
    arrays[id] = page.bytes;
    sizeClass.countSlots(page.slots());
    reservedBytes += page.bytes.length;
    return page;
  }

  private void removePage(Page page) {
    page.sizeClass.removeWithRoom(page);
    page.sizeClass.countSlots(-page.slots());
    taken.clear(page.id);
    pages[page.id] = null;
    arrays[page.id] = null;
    reservedBytes -= page.bytes.length;
  }
}
