package dev.vesper.sketch.bloom;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Murmur;
import dev.vesper.memory.Meter;
import dev.vesper.sketch.Cells;
import dev.vesper.sketch.Filter;
import dev.vesper.sketch.FilterCommands;
import dev.vesper.type.Counts;
import dev.vesper.type.ValueType;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A chain of Bloom filters (Almeida and others, "Scalable Bloom Filters"). Each has half the error
 * of the one before, so the chain's stays below twice the first's.
 */
final class BloomFilter extends Filter {
  static final ValueType TYPE = new ValueType("MBbloom--", 'd');

  /** The error halves with each, and a double can be halved no more often. */
  static final int MOST_LINKS = 1100;

  private static final int EXACT_SIZE = 1;
  private static final int HASH_64 = 4;
  private static final int NO_SCALING = 8;
  private static final int HEADER_BYTES = 20;
  private static final int LINK_BYTES = 53;

  final List<Link> links = new ArrayList<>(1);
  final int options;
  final long growth;
  long items;

  BloomFilter(long items, int options, long growth) {
    this.items = items;
    this.options = options;
    this.growth = growth;
  }

  /** Null if it would be too large. */
  static @Nullable BloomFilter create(
      long capacity, double error, long growth, boolean scales, Meter meter) {
    BloomFilter filter =
        new BloomFilter(0, EXACT_SIZE | HASH_64 | (scales ? 0 : NO_SCALING), growth);
    return filter.append(Link.of((double) capacity, scales ? error / 2 : error), meter)
        ? filter
        : null;
  }

  private boolean append(@Nullable Link link, Meter meter) {
    return link != null
        && links.size() < MOST_LINKS
        && extend(link.bits / 8.0, meter)
        && links.add(link);
  }

  void append(Link link, Cells cells) {
    links.add(link);
    arrays.add(cells);
  }

  Cells cells(int link) {
    return arrays.get(link);
  }

  boolean isSound() {
    return options >>> 4 == 0
        && growth >= (scales() ? 1 : 0)
        && items >= 0
        && links.stream().allMatch(Link::isSound);
  }

  private boolean scales() {
    return (options & NO_SCALING) == 0;
  }

  int hashWidth() {
    return (options & HASH_64) == 0 ? 32 : 64;
  }

  private long firstHash(Bytes item) {
    return hash(item, hashWidth() == 64 ? Murmur.M64 : 0x9747b28cL);
  }

  private long hash(Bytes item, long seed) {
    return hashWidth() == 64 ? Murmur.hash64(item, seed) : Murmur.hash32(item, (int) seed);
  }

  @Override
  public boolean contains(Bytes item) {
    long first = firstHash(item);
    return contains(first, hash(item, first));
  }

  /** A link that lacks the item is left after about two bits. */
  @Override
  public double stepsToFind() {
    return 2.0 * links.size() + (double) links.get(links.size() - 1).hashes;
  }

  private boolean contains(long first, long step) {
    for (int i = links.size() - 1; i >= 0; i--) {
      if (isSet(links.get(i), arrays.get(i), first, step)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isSet(Link link, Cells cells, long hash, long step) {
    for (int i = (int) link.hashes; i > 0; i--, hash += step) {
      long bit = link.bit(hash);
      if ((cells.get((int) (bit >> 3)) & (1 << (int) (bit & 7))) == 0) {
        return false;
      }
    }
    return true;
  }

  Outcome add(Bytes item, Meter meter) {
    long hash = firstHash(item);
    long step = hash(item, hash);
    if (contains(hash, step)) {
      return Outcome.PRESENT;
    }
    Link last = links.get(links.size() - 1);
    if (last.items >= last.capacity) {
      if (!scales()) {
        return Outcome.FULL;
      } else if (!append(
          Link.of((double) last.capacity * (double) growth, last.error / 2), meter)) {
        return Outcome.CANNOT_GROW;
      }
      last = links.get(links.size() - 1);
    }
    Cells cells = arrays.get(links.size() - 1);
    for (int i = (int) last.hashes; i > 0; i--, hash += step) {
      long bit = last.bit(hash);
      int at = (int) (bit >> 3);
      cells.set(at, cells.get(at) | (1 << (int) (bit & 7)));
    }
    last.items++;
    items = Counts.next(items);
    return Outcome.ADDED;
  }

  @Override
  public Bytes header() {
    byte[] header = new byte[HEADER_BYTES + LINK_BYTES * links.size()];
    ByteBuffer out = FilterCommands.fields(header);
    out.putLong(items).putInt(links.size()).putInt(options).putInt((int) growth);
    for (Link link : links) {
      out.putLong(link.bits / 8).putLong(link.bits).putLong(link.items);
      out.putDouble(link.error).putDouble(link.bitsPerItem).putInt((int) link.hashes);
      out.putLong(link.capacity).put((byte) link.exponent);
    }
    return Bytes.wrap(header);
  }

  /** A filter with no bit set, or null if the header is not sound. */
  static @Nullable BloomFilter ofHeader(Bytes header, Meter meter) {
    int count = (header.length() - HEADER_BYTES) / LINK_BYTES;
    if (count < 1 || count > MOST_LINKS || header.length() != HEADER_BYTES + count * LINK_BYTES) {
      return null;
    }
    ByteBuffer in = FilterCommands.fields(header.toArray());
    long items = in.getLong();
    boolean agrees = in.getInt() == count;
    BloomFilter filter = new BloomFilter(items, in.getInt(), in.getInt());
    for (int i = 0; i < count; i++) {
      long bytes = in.getLong();
      long bits = in.getLong();
      long taken = in.getLong();
      double error = in.getDouble();
      double bitsPerItem = in.getDouble();
      int hashes = in.getInt();
      filter.links.add(new Link(in.getLong(), error, hashes, bitsPerItem, bits, in.get(), taken));
      agrees &= bytes == bits / 8;
    }
    if (!agrees || !filter.isSound()) {
      return null;
    }
    filter.links.forEach(
        link ->
            filter.arrays.add(Objects.requireNonNull(Cells.reserve(link.bits / 8.0, 1, meter))));
    return filter;
  }

  @Override
  public Map<String, @Nullable Number> facts() {
    Map<String, @Nullable Number> facts = new LinkedHashMap<>();
    facts.put("Capacity", links.stream().mapToLong(link -> link.capacity).sum());
    facts.put("Size", 32 + 64L * links.size() + length()); // with Redis's structs
    facts.put("Number of filters", links.size());
    facts.put("Number of items inserted", items);
    facts.put("Expansion rate", scales() ? Long.valueOf(growth) : null);
    return facts;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public BloomFilter copy() {
    BloomFilter copy = new BloomFilter(items, options, growth);
    for (int i = 0; i < links.size(); i++) {
      copy.append(links.get(i).copy(), arrays.get(i).copy());
    }
    return copy;
  }
}
