package dev.vesper.type.set;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.table.ElementTable;
import dev.vesper.type.table.Layout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One union, intersection or difference of sets, and its result.
 *
 * <p>Sets of integers are merged in order. Otherwise the result is a list of the arrays that large
 * sets keep their members in, so that no member is copied even when the result is stored.
 */
public final class SetAlgebra {
  /** About what a member takes besides its bytes, with its places in a list and a table. */
  private static final int MEMBER_BYTES = 48;

  /** Fewer searches than this do not pay for a table of a listpack's members. */
  private static final int WORTH_A_TABLE = 16;

  private static final int MOST_MERGED = 8;

  private final EncodingLimits limits;
  private final Meter meter;
  private final List<byte[]> members = new ArrayList<>();

  /** The result, once it is more than the list of members. */
  private @Nullable SetValue set;

  public SetAlgebra(EncodingLimits limits, Meter meter) {
    this.limits = limits;
    this.meter = meter;
  }

  public void unite(List<SetValue> sets) {
    if (mergeNumbers(sets, true, true, true)) {
      return;
    }
    SetValue largest = sets.get(0);
    for (SetValue other : sets) {
      largest = other.size() > largest.size() ? other : largest;
    }
    ElementTable seen;
    if (SetValue.needsTable(largest.size(), limits) && largest.store() instanceof MemberTable all) {
      meter.require(all.memoryUsage());
      seen = all.table().copy();
      set = new SetValue(new MemberTable(seen));
    } else {
      meter.require((long) largest.size() * MEMBER_BYTES / 2);
      seen = new ElementTable(Layout.MEMBER, largest.size());
    }
    for (SetValue other : sets) {
      if (set == null || other != largest) {
        addUnseen(other, seen);
      }
    }
    if (SetValue.needsTable(seen.size(), limits)) {
      set = new SetValue(new MemberTable(seen));
    }
  }

  private void addUnseen(SetValue source, ElementTable seen) {
    for (byte[] member : arrays(source)) {
      if (seen.putIfAbsent(member) == null) {
        keep(member);
      }
    }
  }

  /** It sorts the list. */
  public void intersect(List<SetValue> sets) {
    findCommon(sets, Long.MAX_VALUE, true);
  }

  /** The size of the intersection, but no more than a limit unless that is zero. */
  public long countCommon(List<SetValue> sets, long limit) {
    return findCommon(sets, limit == 0 ? Long.MAX_VALUE : limit, false);
  }

  /** The size of the union, up to a limit unless that is 0. */
  public long countUnited(List<SetValue> sets, long limit) {
    long most = limit == 0 ? Long.MAX_VALUE : limit;
    if (sets.stream().anyMatch(set -> set.size() >= most)) {
      return most;
    }
    unite(sets);
    return Math.min(size(), most);
  }

  /** The size of the difference, likewise. */
  public long countRemaining(List<SetValue> sets, long limit) {
    long others = sets.stream().skip(1).mapToLong(SetValue::size).sum();
    if (limit > 0 && sets.get(0).size() - others >= limit) {
      return limit;
    }
    subtract(sets);
    return limit == 0 ? size() : Math.min(size(), limit);
  }

  private long findCommon(List<SetValue> sets, long limit, boolean kept) {
    sets.sort(Comparator.comparingInt(SetValue::size));
    SetValue smallest = sets.get(0);
    if (smallest.isVoid() || mergeNumbers(sets, false, true, false)) {
      return Math.min(size(), limit);
    }
    List<MemberStore> others = new ArrayList<>();
    for (SetValue other : sets.subList(1, sets.size())) {
      others.add(searchable(other, smallest.size()));
    }
    return select(smallest, others, true, limit, kept);
  }

  /** The members of the first set that are in no other. */
  public void subtract(List<SetValue> sets) {
    SetValue first = sets.get(0);
    if (first.isVoid() || mergeNumbers(sets, true, false, false)) {
      return;
    }
    // Walking the smaller side of each pair keeps the cost within the total size of the sets.
    List<MemberStore> others = new ArrayList<>();
    ElementTable excluded = new ElementTable(Layout.MEMBER);
    for (SetValue other : sets.subList(1, sets.size())) {
      if (sets.size() > 2 && other.size() < first.size() / 2) {
        meter.require((long) other.size() * MEMBER_BYTES);
        arrays(other).forEach(excluded::putIfAbsent);
      } else {
        others.add(searchable(other, first.size()));
      }
    }
    if (excluded.size() > 0) {
      others.add(new MemberTable(excluded));
    }
    select(first, others, false, Long.MAX_VALUE, true);
  }

  /** Counts the members that are in all the others, or else in none, and perhaps keeps them. */
  private long select(
      SetValue source, List<MemberStore> others, boolean inAll, long limit, boolean kept) {
    byte[][] batch = new byte[Math.min(Long.SIZE, source.size())][];
    long found = 0;
    for (Iterator<byte[]> all = arrays(source).iterator(); all.hasNext() && found < limit; ) {
      int count = 0;
      while (count < batch.length && all.hasNext()) {
        batch[count++] = all.next();
      }
      long chosen = -1L >>> -count;
      for (int i = 0; i < others.size() && chosen != 0; i++) {
        long present = others.get(i).containsEach(batch, chosen);
        chosen &= inAll ? present : ~present;
      }
      found += Long.bitCount(chosen);
      for (; kept && chosen != 0; chosen &= chosen - 1) {
        keep(batch[Long.numberOfTrailingZeros(chosen)]);
      }
    }
    return Math.min(found, limit);
  }

  private MemberStore searchable(SetValue source, int searches) {
    boolean slow =
        source.store() instanceof PackedMembers
            && Math.min(searches, source.size()) >= WORTH_A_TABLE;
    return slow ? new MemberTable(arrays(source), source.size()) : source.store();
  }

  private Iterable<byte[]> arrays(SetValue source) {
    if (source.packing() != null) {
      meter.require(source.packed().length() + (long) source.size() * MEMBER_BYTES);
    }
    return source.store().arrays();
  }

  /** A member is counted in full although it is shared, as it will be once it is stored. */
  private void keep(byte[] member) {
    meter.require(Heap.footprint(member.length) + MEMBER_BYTES);
    members.add(member);
  }

  /**
   * If all are intsets, folds them into the result. The flags say which numbers of each pair stay:
   * those only in the first, those in both, and those only in the second.
   */
  private boolean mergeNumbers(List<SetValue> sets, boolean first, boolean both, boolean second) {
    long total = 0;
    for (SetValue source : sets) {
      if (!(source.store() instanceof IntSet)) {
        return false;
      }
      total += source.size();
    }
    // Each step passes over the result so far, which is too slow for a union of many.
    if (second && sets.size() > MOST_MERGED) {
      return false;
    }
    meter.require(3 * total * Long.BYTES);
    long[] numbers = ((IntSet) sets.get(0).store()).numbers();
    for (SetValue source : sets.subList(1, sets.size())) {
      numbers = merge(numbers, ((IntSet) source.store()).numbers(), first, both, second);
    }
    if (IntSet.holds(numbers.length, limits)) {
      set = new SetValue(IntSet.of(numbers));
    } else {
      for (long number : numbers) {
        keep(Bytes.of(number).array());
      }
    }
    return true;
  }

  private static long[] merge(long[] a, long[] b, boolean first, boolean both, boolean second) {
    long[] merged = new long[a.length + (second ? b.length : 0)];
    int count = 0;
    for (int i = 0, j = 0; i < a.length || (second && j < b.length); ) {
      int order = i == a.length ? 1 : j == b.length ? -1 : Long.compare(a[i], b[j]);
      if (order < 0 ? first : order == 0 ? both : second) {
        merged[count++] = order > 0 ? b[j] : a[i];
      }
      i += order <= 0 ? 1 : 0;
      j += order >= 0 ? 1 : 0;
    }
    return Arrays.copyOf(merged, count);
  }

  public int size() {
    return set == null ? members.size() : set.size();
  }

  /** Gives the result's members. A small one gives them in the order that it would store them. */
  public void visit(ByteSink sink) {
    if (set == null && (SetValue.needsTable(size(), limits) || !startsWithInteger())) {
      for (byte[] member : members) {
        sink.accept(member, 0, member.length);
      }
    } else {
      toSet().visitKeys(sink);
    }
  }

  private boolean startsWithInteger() {
    return !members.isEmpty() && Integers.isInteger(Bytes.wrap(members.get(0)));
  }

  /** The result as a set, which the caller owns. */
  public SetValue toSet() {
    return set == null ? SetValue.ofDistinct(members, limits) : set;
  }
}
