package dev.vesper.type.zset;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.RadixSort;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.table.ElementTable;
import dev.vesper.type.table.Layout;
import dev.vesper.type.table.ScoreTree;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Gathers elements in any order and sorts them once, which is faster than placing each. */
public final class SortedSetBuilder implements ScoreSink {
  /** About what an element takes besides its member: while it is sorted, and then in a set. */
  private static final int ELEMENT_BYTES = RadixSort.ITEM_BYTES + 72;

  private final Meter meter;
  private List<byte[]> elements = new ArrayList<>();
  private int longestMember;
  private long memberBytes;

  /** The elements by member, if they have been merged. */
  private @Nullable ElementTable table;

  public SortedSetBuilder(Meter meter) {
    this.meter = meter;
  }

  public int size() {
    return elements.size();
  }

  /** Adds a member that is not there yet. */
  @Override
  public void accept(byte[] array, int offset, int length, double score) {
    meter.require(Heap.footprint(length) + ELEMENT_BYTES);
    add(Layout.scored(new Bytes(array, offset, length), score));
  }

  /**
   * The sink to use instead when members may repeat. It combines the score so far with the next.
   *
   * @param expected how many distinct members there will be at least
   */
  public ScoreSink merging(int expected, DoubleBinaryOperator combine) {
    meter.require((long) expected * Integer.BYTES * 6);
    ElementTable seen = new ElementTable(Layout.SCORED, expected);
    table = seen;
    return (array, offset, length, score) -> {
      long reserved = Heap.footprint(length) + ELEMENT_BYTES;
      meter.require(reserved);
      byte[] element = Layout.scored(new Bytes(array, offset, length), score);
      byte[] old = seen.putIfAbsent(element);
      if (old == null) {
        add(element);
      } else {
        Layout.setScore(old, combine.applyAsDouble(Layout.score(old), score));
        meter.release(reserved);
      }
    };
  }

  private void add(byte[] element) {
    int length = Layout.SCORED.keyLength(element);
    longestMember = Math.max(longestMember, length);
    memberBytes += length;
    elements.add(element);
  }

  private void sort() {
    List<byte[]> all = elements;
    long[] keys = new long[all.size()];
    boolean ascending = true;
    for (int i = 0; i < keys.length; i++) {
      keys[i] = RadixSort.key(Layout.score(all.get(i)));
      ascending &= i == 0 || keys[i - 1] < keys[i];
    }
    if (!ascending) {
      elements = new ArrayList<>(keys.length);
      IntFunction<Bytes> members = index -> Layout.SCORED.key(all.get(index));
      for (int index : RadixSort.order(keys, keys.length, members, false, keys.length)) {
        elements.add(all.get(index));
      }
    }
  }

  /** Gives the elements in order. */
  public void visit(ScoreSink sink) {
    sort();
    for (byte[] element : elements) {
      sink.accept(element, 0, Layout.SCORED.keyLength(element), Layout.score(element));
    }
  }

  /** The sorted set, after which the builder is of no use. */
  public SortedSetValue build(EncodingLimits limits) {
    sort();
    if (size() <= limits.zsetMaxListpackEntries()
        && longestMember <= limits.zsetMaxListpackValue()
        && memberBytes + (long) size() * ELEMENT_BYTES <= ListPack.MAX_BYTES) {
      meter.require(2 * memberBytes);
      PackedScores packed = new PackedScores(new ListPack());
      for (byte[] element : elements) {
        packed.append(Layout.SCORED.key(element), Layout.score(element));
      }
      return new SortedSetValue(packed);
    }
    ElementTable members = table;
    if (members == null) {
      members = new ElementTable(Layout.SCORED, size());
      for (byte[] element : elements) {
        members.add(element);
      }
    }
    return new SortedSetValue(new ScoreTable(members, new ScoreTree(elements)));
  }
}
