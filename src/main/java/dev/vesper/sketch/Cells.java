package dev.vesper.sketch;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.ModuleOutput;
import dev.vesper.type.MalformedValueException;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A sketch's array of bytes, in pages that are copied on write. All pages start as one shared page
 * of zeros, so neither making a large sketch nor taking a snapshot of one holds up the server.
 */
public final class Cells {
  /** The longest string that a file may hold. */
  public static final long MOST_BYTES = 1 << 30;

  private static final int PAGE_BITS = 14;
  private static final int PAGE = 1 << PAGE_BITS;
  private static final int MASK = PAGE - 1;

  private final int length;
  private final byte[][] pages;
  private final boolean[] owned;
  private boolean isShared;
  private long displaced;

  /** Of zeros, for which the caller has reserved their {@link #weight(long)}. */
  public Cells(long length) {
    this((int) length, new byte[(int) ((length + MASK) >> PAGE_BITS)][]);
    if (pages.length > 1) {
      Arrays.fill(pages, new byte[PAGE]);
    }
    pages[pages.length - 1] = new byte[((this.length - 1) & MASK) + 1];
    owned[pages.length - 1] = true;
  }

  private Cells(int length, byte[][] pages) {
    this.length = length;
    this.pages = pages;
    this.owned = new boolean[pages.length];
  }

  /** Reserves and makes so many elements of a size. Null if they are more than a file can hold. */
  public static @Nullable Cells reserve(double elements, int size, Meter meter) {
    if (!(elements >= 1 && elements * size <= MOST_BYTES)) {
      return null;
    }
    long length = (long) (elements * size);
    meter.require(weight(length));
    return new Cells(length);
  }

  /** Reads a string, which must have just so many elements of a size. */
  public static Cells read(ModuleInput in, double elements, int size)
      throws IOException, MalformedValueException {
    Bytes stored = in.readString();
    MalformedValueException.check(
        !stored.isEmpty() && stored.length() == elements * size,
        "a sketch's sizes disagree with its data");
    Cells cells = new Cells(stored.length());
    cells.put(0, stored);
    return cells;
  }

  public void write(ModuleOutput out) throws IOException {
    if (length <= 64 * PAGE) {
      out.writeString(copyOfRange(0, length)); // which may be compressed
    } else {
      out.writeString(length, sink -> Arrays.stream(pages).map(Bytes::wrap).forEach(sink));
    }
  }

  private static long weight(long length) {
    return 96 + length + 24 * (length >> PAGE_BITS);
  }

  public long weight() {
    return weight(length);
  }

  public int length() {
    return length;
  }

  /** See {@link Value#displaced()}. */
  public long displaced() {
    return displaced;
  }

  public Cells copy() {
    Arrays.fill(owned, false);
    isShared = true;
    return new Cells(length, pages.clone());
  }

  /** From 0 to 255. */
  public int get(int at) {
    return pages[at >> PAGE_BITS][at & MASK] & 0xff;
  }

  public void set(int at, int value) {
    own(at >> PAGE_BITS)[at & MASK] = (byte) value;
  }

  /** The array as unsigned counters of four bytes, least significant first. */
  public long counter(int index) {
    return Integer.toUnsignedLong(
        LittleEndian.getInt(pages[index >> (PAGE_BITS - 2)], (index << 2) & MASK));
  }

  public void setCounter(int index, long value) {
    LittleEndian.putInt(own(index >> (PAGE_BITS - 2)), (index << 2) & MASK, (int) value);
  }

  public Bytes copyOfRange(int from, int to) {
    byte[] copy = Heap.allocate(to - from);
    for (int at = from; at < to; at = (at | MASK) + 1) {
      System.arraycopy(
          pages[at >> PAGE_BITS],
          at & MASK,
          copy,
          at - from,
          Math.min(to - at, PAGE - (at & MASK)));
    }
    return Bytes.wrap(copy);
  }

  public void put(int from, Bytes data) {
    int to = from + data.length();
    for (int at = from; at < to; at = (at | MASK) + 1) {
      data.slice(at - from, Math.min(to, (at | MASK) + 1) - from)
          .copyTo(own(at >> PAGE_BITS), at & MASK);
    }
  }

  private byte[] own(int page) {
    if (!owned[page]) {
      pages[page] = pages[page].clone();
      owned[page] = true;
      displaced += isShared ? pages[page].length : 0;
    }
    return pages[page];
  }

  /** The first position from this one on that is not zero, or -1. */
  public int nextNonZero(int from) {
    for (int at = from; at < length; at++) {
      byte[] page = pages[at >> PAGE_BITS];
      while ((at & MASK) + Long.BYTES < page.length && LittleEndian.getLong(page, at & MASK) == 0) {
        at += Long.BYTES;
      }
      if (page[at & MASK] != 0) {
        return at;
      }
    }
    return -1;
  }
}
