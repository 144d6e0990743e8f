package dev.vesper.type;

/** A small set: its members in a listpack, in the order they came. */
final class PackedMembers extends PackedStore<Bytes> implements MemberStore {
  PackedMembers(ListPack pack) {
    super(pack, 1);
  }

  @Override
  Bytes elementAt(int position) {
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
      pack.append(member);
    }
    return absent;
  }

  @Override
  public Packing packing() {
    return Packing.SET;
  }

  @Override
  public PackedMembers copy() {
    return new PackedMembers(pack.copy());
  }
}
