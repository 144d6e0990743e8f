package dev.vesper.type.set;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Packing;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.pack.PackedStore;

/** A small set: its members in a listpack, in the order they came. */
final class PackedMembers extends PackedStore<Bytes> implements MemberStore {
  PackedMembers(ListPack pack) {
    super(pack, 1);
  }

  @Override
  protected Bytes elementAt(int position) {
    return pack.get(position);
  }

  @Override
  public boolean contains(Bytes member) {
    return find(member) != ListPack.NOT_FOUND;
  }

  @Override
  public boolean accepts(Bytes member, EncodingLimits limits) {
    return size() < limits.setMaxListpackEntries()
        && member.length() <= limits.setMaxListpackValue()
        && pack.hasRoomFor(member.length());
  }

  @Override
  public boolean add(Bytes member) {
    boolean absent = !contains(member);
    if (absent) {
      append(member);
    }
    return absent;
  }

  /** Adds a member that is not there. */
  void append(Bytes member) {
    pack.append(member);
  }

  @Override
  public Packing packing() {
    return SetValue.LIST_PACK;
  }

  @Override
  public PackedMembers copy() {
    return new PackedMembers(pack.copy());
  }
}
