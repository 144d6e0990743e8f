package dev.vesper.type.table;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Hashing;
import dev.vesper.type.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The hash table of a large set, hash or sorted set.
 *
 * <p>This is extendible hashing (Fagin et al., 1979). The top bits of a 32-bit hash index a
 * directory of {@link Segment}s. A lone segment doubles until it has full size; from then on a full
 * one splits in two and sparse siblings merge, so no change moves more than one segment's elements.
 * A scan goes through the hashes in order and its cursor is a hash, which means the same whatever
 * the table's size.
 *
 * <p>Copies share segments. Each table writes only to those that bear its stamp.
 */
public final class ElementTable implements Iterable<byte[]> {
  private static final int MIN_SLOTS = 4;
  private static final int MAX_SLOTS = 1024;

  /** Segments fill unevenly, so each is planned for a little less than its limit. */
  private static final int PLANNED_SIZE = MAX_SLOTS * 11 / 16;

  private static final long HASHES = 1L << Integer.SIZE;
  private static final int OVERHEAD = 144;
  private static final int SEGMENT_OVERHEAD = 72;
  private static final int SLOT_BYTES = 8;

  private final Layout layout;
  private final long seed;
  private Object stamp = new Object();

  /** Each segment once, in no order, and all of one capacity. */
  private final List<Segment> segments;

  /** For each prefix of {@link #depth} bits, an index into the segments. */
  private int[] directory;

  private int depth;

  /** How many segments use all {@link #depth} bits. */
  private int deepest;

  private int size;
  private long elementBytes;
  private long displaced;

  /** Keeps the reads that only fill the cache from being optimised away. */
  @SuppressWarnings("unused")
  private int touched;

  public ElementTable(Layout layout) {
    this(layout, 0);
  }

  /** With room for so many elements, which are about to be added. */
  public ElementTable(Layout layout, int expected) {
    this.layout = layout;
    seed = Hashing.newSeed();
    while (expected >> depth > PLANNED_SIZE) {
      depth++;
    }
    int slots = depth > 0 ? MAX_SLOTS : MIN_SLOTS;
    while (slots < MAX_SLOTS && expected > slots - slots / 4) {
      slots *= 2;
    }
    deepest = 1 << depth;
    directory = new int[deepest];
    segments = new ArrayList<>(deepest);
    for (int i = 0; i < deepest; i++) {
      directory[i] = i;
      segments.add(new Segment(stamp, depth, i << (Integer.SIZE - depth), slots));
    }
  }

  private ElementTable(ElementTable original) {
    layout = original.layout;
    seed = original.seed;
    segments = new ArrayList<>(original.segments);
    directory = original.directory.clone();
    depth = original.depth;
    deepest = original.deepest;
    size = original.size;
    elementBytes = original.elementBytes;
  }

  public ElementTable copy() {
    stamp = new Object();
    return new ElementTable(this);
  }

  public int size() {
    return size;
  }

  public long memoryUsage() {
    long segmentBytes = SEGMENT_OVERHEAD + (long) SLOT_BYTES * segments.get(0).capacity();
    return OVERHEAD
        + elementBytes
        + segmentBytes * segments.size()
        + (long) Integer.BYTES * directory.length;
  }

  /** See {@link Value#displaced()}. */
  public long displaced() {
    return displaced;
  }

  public byte @Nullable [] get(Bytes key) {
    int hash = hash(key);
    Segment segment = segmentOf(hash);
    int slot = segment.find(hash, key, layout);
    return slot < 0 ? null : segment.get(slot);
  }

  /**
   * Of up to 64 keys, chosen by the bits of a mask, those that are there. Each step is taken for
   * all keys before the next, so that their cache misses overlap.
   */
  public long containsEach(byte[][] keys, long chosen) {
    int[] hashes = new int[keys.length];
    byte[] @Nullable [] likely = new byte[keys.length][];
    for (long rest = chosen; rest != 0; rest &= rest - 1) {
      int i = Long.numberOfTrailingZeros(rest);
      hashes[i] = hash(Bytes.wrap(keys[i]));
    }
    long found = 0;
    for (long rest = chosen; rest != 0; rest &= rest - 1) {
      int i = Long.numberOfTrailingZeros(rest);
      likely[i] = segmentOf(hashes[i]).likely(hashes[i]);
      found |= (likely[i] == null ? 0L : 1L) << i;
    }
    for (long rest = found; rest != 0; rest &= rest - 1) {
      int i = Long.numberOfTrailingZeros(rest);
      if (!Arrays.equals(keys[i], likely[i]) && get(Bytes.wrap(keys[i])) == null) {
        found ^= 1L << i;
      }
    }
    return found;
  }

  /** The element with this key, if it is there and may be changed in place. */
  public byte @Nullable [] getUnshared(Bytes key) {
    int hash = hash(key);
    Segment segment = segmentOf(hash);
    int slot = segment.stamp == stamp ? segment.find(hash, key, layout) : -1;
    return slot < 0 || !segment.isUnshared(slot) ? null : segment.get(slot);
  }

  /** Stores the element, unless there is one with the same key, which it then returns. */
  public byte @Nullable [] putIfAbsent(byte[] element) {
    Bytes key = layout.key(element);
    int hash = hash(key);
    Segment segment = segmentOf(hash);
    int slot = segment.find(hash, key, layout);
    if (slot >= 0) {
      return segment.get(slot);
    }
    add(hash, element);
    return null;
  }

  /** Stores an element whose key is not there yet. */
  public void add(byte[] element) {
    add(hash(layout.key(element)), element);
  }

  private void add(int hash, byte[] element) {
    Segment segment = writable(hash);
    for (; segment.isFull(); segment = segmentOf(hash)) {
      grow(segment);
    }
    segment.add(hash, element);
    size++;
    elementBytes += Layout.memoryUsage(element);
  }

  /** Stores the element, and returns the one with the same key that it replaces. */
  public byte @Nullable [] put(byte[] element) {
    Bytes key = layout.key(element);
    int hash = hash(key);
    Segment segment = writable(hash);
    int slot = segment.find(hash, key, layout);
    if (slot < 0) {
      add(hash, element);
      return null;
    }
    byte[] old = segment.get(slot);
    segment.replace(slot, element);
    elementBytes += Layout.memoryUsage(element) - Layout.memoryUsage(old);
    displaced += Layout.memoryUsage(old);
    return old;
  }

  public byte @Nullable [] remove(Bytes key) {
    int hash = hash(key);
    int slot = segmentOf(hash).find(hash, key, layout);
    if (slot < 0) {
      return null;
    }
    Segment segment = writable(hash);
    byte[] old = segment.get(slot);
    segment.remove(slot);
    size--;
    elementBytes -= Layout.memoryUsage(old);
    displaced += Layout.memoryUsage(old);
    while (shrink(segment)) {
      segment = segmentOf(hash);
    }
    return old;
  }

  /** Tries slots until one is used: all are equally likely, and sparse segments do not last. */
  byte[] random(RandomGenerator random) {
    if (size == 0) {
      throw new NoSuchElementException();
    }
    while (true) {
      Segment segment = segments.get(random.nextInt(segments.size()));
      int slot = random.nextInt(segment.capacity());
      if (segment.isUsed(slot)) {
        return segment.get(slot);
      }
    }
  }

  long scan(long cursor, long count, Consumer<byte[]> visitor) {
    List<byte[]> found = new ArrayList<>();
    Consumer<byte[]> collector = found::add;
    long position = cursor & (HASHES - 1);
    do {
      position = segmentOf((int) position).scanRun((int) position, collector);
    } while (position < HASHES && (found.size() < count || size <= count));
    for (byte[] element : found) {
      touched += Layout.touch(element);
    }
    found.forEach(visitor);
    return position % HASHES;
  }

  @Override
  public Iterator<byte[]> iterator() {
    return new Iterator<>() {
      private int remaining = size;
      private int index;
      private Segment segment = segments.get(0);
      private int first = -Long.SIZE;
      private long used;

      @Override
      public boolean hasNext() {
        return remaining > 0;
      }

      @Override
      public byte[] next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        remaining--;
        while (used == 0) {
          first += Long.SIZE;
          if (first >= segment.capacity()) {
            segment = segments.get(++index);
            first = 0;
          }
          used = segment.usedFrom(first);
          touched = segment.touch(first, used);
        }
        int slot = first + Long.numberOfTrailingZeros(used);
        used &= used - 1;
        return segment.get(slot);
      }
    };
  }

  void visitKeys(ByteSink sink) {
    for (byte[] element : this) {
      sink.accept(element, 0, layout.keyLength(element));
    }
  }

  private int hash(Bytes key) {
    return (int) (Hashing.hash(key, seed) >>> Integer.SIZE) | Segment.UNSHARED | 1;
  }

  private int prefix(int hash) {
    return (int) (Integer.toUnsignedLong(hash) >>> (Integer.SIZE - depth));
  }

  private Segment segmentOf(int hash) {
    return segments.get(directory[prefix(hash)]);
  }

  private Segment writable(int hash) {
    Segment segment = segmentOf(hash);
    if (segment.stamp != stamp) {
      displaced += SEGMENT_OVERHEAD + (long) SLOT_BYTES * segment.capacity();
      segment = segment.copy(stamp);
      segments.set(directory[prefix(hash)], segment);
    }
    return segment;
  }

  private void grow(Segment full) {
    if (full.capacity() < MAX_SLOTS) {
      resizeLoneSegment(full.capacity() * 2);
      return;
    }
    if (full.depth == depth) {
      resizeDirectory(depth + 1);
    }
    int deeper = full.depth + 1;
    int upperStart = full.start | lastPrefixBit(deeper);
    segments.set(
        directory[prefix(full.start)],
        new Segment(stamp, deeper, full.start, MAX_SLOTS).fillFrom(full));
    segments.add(new Segment(stamp, deeper, upperStart, MAX_SLOTS).fillFrom(full));
    link(segments.size() - 1);
    if (deeper == depth) {
      deepest += 2;
    }
  }

  /** Halves or merges the segment if it is sparse, and says whether it did. */
  private boolean shrink(Segment segment) {
    if (segment.size() >= segment.capacity() / 4) {
      return false;
    }
    if (segment.depth == 0) {
      boolean sparse = segment.size() < segment.capacity() / 8;
      if (sparse) {
        resizeLoneSegment(segment.capacity() / 2);
      }
      return sparse;
    }
    Segment sibling = segmentOf(segment.start ^ lastPrefixBit(segment.depth));
    boolean sparse =
        sibling.depth == segment.depth && segment.size() + sibling.size() < MAX_SLOTS / 2;
    if (sparse) {
      merge(segment, sibling);
    }
    return sparse;
  }

  private void merge(Segment a, Segment b) {
    int kept = Math.min(directory[prefix(a.start)], directory[prefix(b.start)]);
    int freed = Math.max(directory[prefix(a.start)], directory[prefix(b.start)]);
    segments.set(
        kept,
        new Segment(stamp, a.depth - 1, a.start & b.start, MAX_SLOTS).fillFrom(a).fillFrom(b));
    link(kept);
    Segment last = segments.remove(segments.size() - 1);
    if (freed < segments.size()) {
      segments.set(freed, last);
      link(freed);
    }
    if (a.depth == depth) {
      deepest -= 2;
      if (deepest == 0) {
        resizeDirectory(depth - 1);
      }
    }
  }

  private void resizeLoneSegment(int capacity) {
    segments.set(0, new Segment(stamp, 0, 0, capacity).fillFrom(segments.get(0)));
  }

  private void resizeDirectory(int newDepth) {
    int[] old = directory;
    boolean doubling = newDepth > depth;
    directory = new int[1 << newDepth];
    Arrays.setAll(directory, i -> old[doubling ? i / 2 : i * 2]);
    depth = newDepth;
    deepest = (int) segments.stream().filter(segment -> segment.depth == newDepth).count();
  }

  /** Points all of a segment's prefixes at it. */
  private void link(int index) {
    Segment segment = segments.get(index);
    int first = prefix(segment.start);
    Arrays.fill(directory, first, first + (1 << (depth - segment.depth)), index);
  }

  private static int lastPrefixBit(int depth) {
    return 1 << (Integer.SIZE - depth);
  }
}
