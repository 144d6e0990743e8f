package dev.vesper.sketch.cuckoo;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Murmur;
import dev.vesper.memory.Meter;
import dev.vesper.sketch.Cells;
import dev.vesper.sketch.Filter;
import dev.vesper.sketch.FilterCommands;
import dev.vesper.type.Counts;
import dev.vesper.type.ValueType;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A chain of cuckoo filters (Fan and others, "Cuckoo Filter: Practically Better Than Bloom"). */
final class CuckooFilter extends Filter {
  static final ValueType TYPE = new ValueType("MBbloomCF", 'd');

  static final int MOST_SHORT = 65535;
  static final int MOST_BUCKET_SIZE = 255;

  /** As in Redis, a filter with so many takes no more commands that add. */
  static final int MOST_TABLES = 32;

  /** Where the items of one such command must stop. */
  private static final int MOST_GROWN = 1024;

  private static final int HEADER_BYTES = 38;

  /** Of the first table. Each later one has so many times more as the expansion says. */
  final long buckets;

  final int bucketSize;
  final int mostMoves;
  final int expansion;
  long items;
  long deletes;

  CuckooFilter(long buckets, int bucketSize, int mostMoves, int expansion) {
    this.buckets = buckets;
    this.bucketSize = bucketSize;
    this.mostMoves = mostMoves;
    this.expansion = expansion;
  }

  /** Null if it would be too large. */
  static @Nullable CuckooFilter create(
      long capacity, int bucketSize, int mostMoves, int expansion, Meter meter) {
    CuckooFilter filter =
        new CuckooFilter(
            powerOfTwo(capacity / bucketSize), bucketSize, mostMoves, (int) powerOfTwo(expansion));
    return filter.grow(meter) ? filter : null;
  }

  private static long powerOfTwo(long atLeast) {
    return atLeast <= 1 ? atLeast : Long.highestOneBit(atLeast - 1) * 2;
  }

  boolean isSound(long tables) {
    return Long.bitCount(buckets) == 1
        && buckets > 0
        && bucketSize > 0
        && bucketSize <= MOST_BUCKET_SIZE
        && mostMoves > 0
        && Integer.bitCount(expansion) <= 1
        && items >= 0
        && deletes >= 0
        && tables > 0
        && tables <= (expansion == 0 ? 1 : MOST_SHORT);
  }

  double bucketsOf(int table) {
    return (double) buckets * Math.pow(expansion, table);
  }

  private boolean grow(Meter meter) {
    return extend(bucketsOf(arrays.size()) * bucketSize, meter);
  }

  void append(Cells table) {
    arrays.add(table);
  }

  int tables() {
    return arrays.size();
  }

  Buckets table(int index) {
    return new Buckets(arrays.get(index), bucketSize);
  }

  private static int print(long hash) {
    return (int) Long.remainderUnsigned(hash, 255) + 1;
  }

  @Override
  public boolean contains(Bytes item) {
    long hash = Murmur.hash64(item, 0);
    int print = print(hash);
    for (int i = 0; i < tables(); i++) {
      if (table(i).find(hash, print, print) >= 0) {
        return true;
      }
    }
    return false;
  }

  @Override
  public double stepsToFind() {
    return 2.0 * bucketSize * tables();
  }

  /** Each move looks through a bucket, and may have to be undone. */
  double stepsToAdd() {
    return stepsToFind() + (bucketSize + 16.0) * mostMoves;
  }

  long count(Bytes item) {
    long hash = Murmur.hash64(item, 0);
    long count = 0;
    for (int i = 0; i < tables(); i++) {
      count += table(i).occurrences(hash, print(hash));
    }
    return count;
  }

  Outcome add(Bytes item, Meter meter) {
    long hash = Murmur.hash64(item, 0);
    int print = print(hash);
    while (!replace(hash, 0, print) && !table(tables() - 1).push(hash, print, mostMoves)) {
      if (expansion == 0) {
        return Outcome.FULL;
      } else if (tables() >= MOST_GROWN || !grow(meter)) {
        return Outcome.CANNOT_GROW;
      }
    }
    items = Counts.next(items);
    return Outcome.ADDED;
  }

  /** In the newest table that has a slot for it. */
  private boolean replace(long hash, int old, int content) {
    for (int i = tables() - 1; i >= 0; i--) {
      if (table(i).replace(hash, print(hash), old, content)) {
        return true;
      }
    }
    return false;
  }

  boolean remove(Bytes item) {
    long hash = Murmur.hash64(item, 0);
    if (!replace(hash, print(hash), 0)) {
      return false;
    }
    items = Math.max(0, items - 1);
    deletes = Counts.next(deletes);
    if (tables() > 1 && deletes > items * 0.1) {
      compact(false);
    }
    return true;
  }

  /** Moves fingerprints to older tables, and drops the newest for as long as that empties them. */
  void compact(boolean isThorough) {
    for (int i = tables() - 1; i > 0; i--) {
      boolean isEmptied = drain(i);
      if (isEmptied && i == tables() - 1) {
        arrays.remove(i);
      } else if (!isEmptied && !isThorough) {
        break;
      }
    }
    deletes = 0;
  }

  private boolean drain(int index) {
    Cells cells = arrays.get(index);
    boolean isEmptied = true;
    for (int slot = cells.nextNonZero(0); slot >= 0; slot = cells.nextNonZero(slot + 1)) {
      int print = cells.get(slot);
      int older = 0;
      while (older < index && !table(older).replace(slot / bucketSize, print, 0, print)) {
        older++;
      }
      if (older < index) {
        cells.set(slot, 0);
      }
      isEmptied &= older < index;
    }
    return isEmptied;
  }

  @Override
  public Bytes header() {
    byte[] header = new byte[HEADER_BYTES];
    ByteBuffer out = FilterCommands.fields(header);
    out.putLong(items).putLong(buckets).putLong(deletes).putLong(tables());
    out.putShort((short) bucketSize).putShort((short) mostMoves).putShort((short) expansion);
    return Bytes.wrap(header);
  }

  /** A filter with no fingerprints, or null if the header is not sound. */
  static @Nullable CuckooFilter ofHeader(Bytes header, Meter meter) {
    if (header.length() != HEADER_BYTES) {
      return null;
    }
    ByteBuffer in = FilterCommands.fields(header.toArray());
    CuckooFilter filter =
        new CuckooFilter(in.getLong(8), in.getChar(32), in.getChar(34), in.getChar(36));
    filter.items = in.getLong(0);
    filter.deletes = in.getLong(16);
    long tables = in.getLong(24);
    boolean isSound = filter.isSound(tables);
    while (isSound && filter.tables() < tables) {
      isSound = filter.grow(meter);
    }
    return isSound ? filter : null;
  }

  @Override
  public Map<String, @Nullable Number> facts() {
    Map<String, @Nullable Number> facts = new LinkedHashMap<>();
    facts.put("Size", 40 + 16L * tables() + length()); // with Redis's structs
    facts.put("Number of buckets", buckets);
    facts.put("Number of filters", tables());
    facts.put("Number of items inserted", items);
    facts.put("Number of items deleted", deletes);
    facts.put("Bucket size", bucketSize);
    facts.put("Expansion rate", expansion);
    facts.put("Max iterations", mostMoves);
    return facts;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public CuckooFilter copy() {
    CuckooFilter copy = new CuckooFilter(buckets, bucketSize, mostMoves, expansion);
    copy.items = items;
    copy.deletes = deletes;
    arrays.forEach(cells -> copy.append(cells.copy()));
    return copy;
  }
}
