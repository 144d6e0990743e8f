package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Hashing;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/**
 * Finds an entry's address by its key.
 *
 * <p>This is extendible hashing (Fagin et al., 1979). A slot is one {@code long}: the key's tag,
 * which is the top 28 bits of its hash, and the entry's address. A directory indexed by the first
 * bits of the tag points to {@link Segment}s, which split and merge one at a time, from the slots
 * alone. A scan goes through the tags in order, so its cursor is a tag, and means the same however
 * the table has changed.
 */
final class KeyTable {
  static final int TAG_MASK = -1 << (Pages.ADDRESS_BITS - 32);

  private static final int CURSOR_SHIFT = Pages.ADDRESS_BITS - 32;
  private static final long ADDRESS_MASK = (1L << Pages.ADDRESS_BITS) - 1;
  private static final long TAG_RANGE = 1L << 32;
  private static final int SMALLEST = 8;

  /** Sixteen of these, with their headers, fill a region of the collector. */
  private static final int FULL_SIZE = 8190;

  private static final int SCAN_BATCH = 128;

  private final Pages pages;
  private final long seed = Hashing.newSeed();
  private Segment[] directory = {new Segment(SMALLEST, 0)};
  private final Prefetch ahead;
  private int depth;
  private long capacity = SMALLEST;
  private long size;

  /** Keeps the reads that only fill the cache from being optimised away. */
  @SuppressWarnings("unused")
  private int touched;

  KeyTable(Pages pages) {
    this.pages = pages;
    this.ahead = new Prefetch(this, pages);
  }

  long size() {
    return size;
  }

  long memoryUsage() {
    return capacity * Long.BYTES + (long) directory.length * Integer.BYTES;
  }

  /** Begins to look ahead for up to so many keys, in place of any earlier ones. */
  Prefetch prefetch(int keys) {
    return ahead.begin(keys);
  }

  int tag(Bytes key) {
    return ahead.moveTo(key) ? ahead.tag() : hash(key);
  }

  /** The tag, worked out afresh. */
  int hash(Bytes key) {
    return (int) (Hashing.hash(key, seed) >>> 32) & TAG_MASK;
  }

  long find(int tag, Bytes key) {
    long likely = ahead.moveTo(key) ? ahead.likelyAddress() : Pages.NONE;
    return likely != Pages.NONE && hasKey(likely, key) ? likely : probe(tag, key);
  }

  private boolean hasKey(long address, Bytes key) {
    return Entry.hasKey(pages.bytes(address), Pages.offset(address), key);
  }

  private long probe(int tag, Bytes key) {
    Segment segment = segment(tag);
    long[] slots = segment.slots;
    for (int i = segment.home(tag); ; i = segment.next(i)) {
      long slot = slots[i];
      if (slot == 0) {
        return Pages.NONE;
      }
      long address = slot & ADDRESS_MASK;
      if (Segment.tagOf(slot) == tag && hasKey(address, key)) {
        return address;
      }
    }
  }

  /** Reads the tag's home slot, to bring it into the processor's cache. */
  long touchSlot(int tag) {
    Segment segment = segment(tag);
    return segment.slots[segment.home(tag)];
  }

  /** The first entry that has the tag, which is found without reading any entry. */
  long likelyAddress(int tag) {
    Segment segment = segment(tag);
    long[] slots = segment.slots;
    int i = segment.home(tag);
    while (slots[i] != 0 && Segment.tagOf(slots[i]) != tag) {
      i = segment.next(i);
    }
    return slots[i] & ADDRESS_MASK;
  }

  /** Grows if need be, so that the next {@link #insert} of this tag cannot run out of memory. */
  void makeRoom(int tag) {
    for (Segment segment = segment(tag); segment.isCrowded(); segment = segment(tag)) {
      if (segment.slots.length < FULL_SIZE) {
        resize(segment, Math.min(FULL_SIZE, segment.slots.length * 2));
      } else {
        split(segment, tag);
      }
    }
  }

  void insert(int tag, long address) {
    segment(tag).add(slot(tag, address));
    size++;
  }

  void replace(int tag, long oldAddress, long newAddress) {
    ahead.forgetAddresses();
    Segment segment = segment(tag);
    segment.slots[segment.indexOf(slot(tag, oldAddress))] = slot(tag, newAddress);
  }

  void remove(int tag, long address) {
    ahead.forgetAddresses();
    Segment segment = segment(tag);
    segment.remove(slot(tag, address));
    size--;
    if (segment.count < segment.slots.length / 8) {
      shrink(segment, tag);
    }
  }

  /** Sizes an empty table for so many keys. */
  void reserve(long keys) {
    int wanted = 0;
    // Segments fill unevenly, so each is planned for a little less than its limit.
    while (keys >> wanted > FULL_SIZE * 3 / 4 && wanted < 20) {
      wanted++;
    }
    if (size == 0 && wanted > depth) {
      int slots = (int) Math.min(FULL_SIZE, (keys >> wanted) * 4 / 3);
      Segment[] grown = new Segment[1 << wanted];
      for (int i = 0; i < grown.length; i++) {
        grown[i] = new Segment(slots, wanted);
      }
      directory = grown;
      depth = wanted;
      capacity = (long) slots * grown.length;
    }
  }

  /**
   * Visits the addresses of about {@code count} entries. The table must not change meanwhile.
   *
   * @return the cursor to go on from, or 0 at the end
   */
  long scan(long cursor, int count, LongConsumer visitor) {
    if (cursor < 0 || cursor >= TAG_RANGE >> CURSOR_SHIFT) {
      return 0;
    }
    long from = cursor << CURSOR_SHIFT;
    // Tags are spread evenly, so this share of them holds that many keys.
    long share = (TAG_RANGE >> CURSOR_SHIFT) * count / Math.max(1, size) + 1;
    long to = Math.min(TAG_RANGE, from + (share << CURSOR_SHIFT));
    while (from < to) {
      Segment segment = segment((int) from);
      long end = Math.min(to, (from | ((TAG_RANGE >> segment.depth) - 1)) + 1);
      scan(segment, from, end, visitor);
      from = end;
    }
    return to == TAG_RANGE ? 0 : to >> CURSOR_SHIFT;
  }

  /** Goes a batch at a time, so that no branch depends on a slot and the cache misses overlap. */
  private void scan(Segment segment, long from, long to, LongConsumer visitor) {
    long[] slots = segment.slots;
    int at = segment.home((int) from);
    int end = at + segment.span(from, to);
    long[] batch = new long[Math.min(SCAN_BATCH, end - at)];
    while (at < end) {
      int count = 0;
      for (int last = Math.min(end, at + batch.length); at < last; at++) {
        long slot = slots[segment.wrap(at)];
        long tag = Integer.toUnsignedLong(Segment.tagOf(slot));
        batch[count] = slot & ADDRESS_MASK;
        count += (int) (((slot | -slot) & (from - 1 - tag) & (tag - to)) >>> 63);
      }
      int sum = 0;
      for (int i = 0; i < count; i++) {
        sum += pages.bytes(batch[i])[Pages.offset(batch[i])];
      }
      touched = sum;
      for (int i = 0; i < count; i++) {
        visitor.accept(batch[i]);
      }
    }
  }

  /** The address of a random entry. The table must not be empty. */
  long random(RandomGenerator random) {
    Segment segment;
    do {
      segment = segment(random.nextInt());
    } while (segment.count == 0);
    long slot;
    do {
      slot = segment.slots[random.nextInt(segment.slots.length)];
    } while (slot == 0);
    return slot & ADDRESS_MASK;
  }

  private static long slot(int tag, long address) {
    return (long) tag << 32 | address;
  }

  private int index(int tag) {
    return (int) (Integer.toUnsignedLong(tag) >>> (32 - depth));
  }

  private Segment segment(int tag) {
    return directory[index(tag)];
  }

  private void resize(Segment segment, int slots) {
    int before = segment.slots.length;
    segment.resize(slots);
    capacity += slots - before;
  }

  private void split(Segment lower, int tag) {
    Segment upper = new Segment(FULL_SIZE, lower.depth + 1);
    if (lower.depth == depth) {
      resizeDirectory(depth + 1);
    }
    long[] slots = lower.reset(upper.depth);
    point(tag | 1 << (32 - upper.depth), upper);
    capacity += FULL_SIZE;
    for (long slot : slots) {
      if (slot != 0) {
        segment(Segment.tagOf(slot)).add(slot);
      }
    }
  }

  private void shrink(Segment segment, int tag) {
    while (segment.depth > 0) {
      Segment buddy = segment(tag ^ 1 << (32 - segment.depth));
      if (buddy.depth != segment.depth || segment.count + buddy.count > FULL_SIZE / 3) {
        return;
      }
      segment.addAll(segment.reset(segment.depth - 1));
      segment.addAll(buddy.slots);
      point(tag, segment);
      capacity -= buddy.slots.length;
    }
    if (depth > 0) {
      resizeDirectory(0);
    } else if (segment.slots.length > SMALLEST) {
      resize(segment, Math.max(SMALLEST, segment.slots.length / 2));
    }
  }

  /** Points the directory at the segment for all tags that share its prefix with this one. */
  private void point(int tag, Segment segment) {
    int width = 1 << (depth - segment.depth);
    int first = index(tag) & -width;
    Arrays.fill(directory, first, first + width, segment);
  }

  private void resizeDirectory(int newDepth) {
    Segment[] resized = new Segment[1 << newDepth];
    for (int i = 0; i < resized.length; i++) {
      resized[i] = directory[(int) (((long) i * directory.length) >> newDepth)];
    }
    directory = resized;
    depth = newDepth;
  }
}
