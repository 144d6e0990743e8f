package dev.vesper.type.set;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.type.Elements;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Packing;
import dev.vesper.type.ValueType;
import dev.vesper.type.pack.ListPack;
import java.util.List;

/** A set: an intset or a listpack while it is small, and then a hash table. */
public final class SetValue extends Elements<Bytes> {
  public static final Packing INT_SET =
      (array, offset, length, capacity) -> new SetValue(new IntSet(array, offset, capacity));
  public static final Packing LIST_PACK =
      (array, offset, length, capacity) ->
          new SetValue(new PackedMembers(new ListPack(array, offset, capacity)));
  public static final ValueType TYPE = new ValueType("set", 's', INT_SET, LIST_PACK);

  private MemberStore store;

  public SetValue() {
    this(new IntSet());
  }

  SetValue(MemberStore store) {
    this.store = store;
  }

  /** The set in an untrusted intset, which is copied. */
  public static SetValue ofIntSet(Bytes intSet, EncodingLimits limits)
      throws MalformedValueException {
    SetValue set = new SetValue(IntSet.parse(intSet));
    set.expect(set.size(), limits);
    return set;
  }

  /** The set of a listpack's entries. It keeps the listpack. */
  public static SetValue of(ListPack pack, EncodingLimits limits) throws MalformedValueException {
    pack.checkKeys(1);
    SetValue set = new SetValue(new PackedMembers(pack));
    set.expect(set.size(), limits);
    return set;
  }

  /** The set that adding these distinct members one by one would give. It keeps the arrays. */
  static SetValue ofDistinct(List<byte[]> members, EncodingLimits limits) {
    if (needsTable(members.size(), limits)) {
      return new SetValue(new MemberTable(members, members.size()));
    }
    SetValue set = new SetValue();
    for (byte[] array : members) {
      Bytes member = Bytes.wrap(array);
      if (set.store instanceof PackedMembers packed && packed.accepts(member, limits)) {
        packed.append(member);
      } else if (set.store instanceof MemberTable large) {
        large.table().add(array);
      } else {
        set.add(member, limits);
      }
    }
    return set;
  }

  /** Whether so many members are too many for either small encoding. */
  static boolean needsTable(int members, EncodingLimits limits) {
    return members > Math.max(limits.setMaxIntsetEntries(), limits.setMaxListpackEntries());
  }

  /** Converts at once if this many members, about to be added, are too many by themselves. */
  public void expect(long members, EncodingLimits limits) {
    long limit = limits.setMaxListpackEntries();
    if (store instanceof IntSet) {
      limit = Math.max(limits.setMaxIntsetEntries(), isVoid() ? limit : 0);
      if (isVoid() && members > limits.setMaxIntsetEntries()) {
        store = new PackedMembers(new ListPack());
      }
    }
    if (members > limit && !(store instanceof MemberTable)) {
      store = new MemberTable(store);
    }
  }

  public boolean contains(Bytes member) {
    return store.contains(member);
  }

  /** Returns whether the member is new. */
  public boolean add(Bytes member, EncodingLimits limits) {
    if (!store.accepts(member, limits)) {
      if (store.contains(member)) {
        return false;
      }
      store = storeFor(member, limits);
    }
    return store.add(member);
  }

  /** The members in the next encoding that has room for one more. */
  private MemberStore storeFor(Bytes member, EncodingLimits limits) {
    if (store instanceof IntSet numbers
        && (isVoid() || !Integers.isInteger(member))
        && numbers.size() < limits.setMaxListpackEntries()
        && numbers.longestMember() <= limits.setMaxListpackValue()) {
      ListPack pack = new ListPack();
      numbers.forEach(pack::append);
      PackedMembers packed = new PackedMembers(pack);
      if (packed.accepts(member, limits)) {
        return packed;
      }
    }
    return new MemberTable(store);
  }

  /** Returns whether the member was there. */
  @Override
  public boolean remove(Bytes member) {
    return store.remove(member);
  }

  @Override
  protected MemberStore store() {
    return store;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public SetValue copy() {
    return new SetValue(store.copy());
  }
}
