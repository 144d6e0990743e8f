package dev.vesper.type.set;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.table.ElementTable;
import dev.vesper.type.table.Layout;
import dev.vesper.type.table.TableStore;

/** A large set. */
final class MemberTable extends TableStore<Bytes> implements MemberStore {
  MemberTable(MemberStore members) {
    this(members.arrays(), members.size());
  }

  /** Of so many distinct members, whose arrays it keeps. */
  MemberTable(Iterable<byte[]> members, int count) {
    super(new ElementTable(Layout.MEMBER, count));
    for (byte[] member : members) {
      table.add(member);
    }
  }

  MemberTable(ElementTable table) {
    super(table);
  }

  ElementTable table() {
    return table;
  }

  @Override
  public Iterable<byte[]> arrays() {
    return table;
  }

  @Override
  protected Bytes decode(byte[] element) {
    return Bytes.wrap(element);
  }

  @Override
  public boolean contains(Bytes member) {
    return table.get(member) != null;
  }

  @Override
  public long containsEach(byte[][] members, long chosen) {
    return table.containsEach(members, chosen);
  }

  @Override
  public boolean accepts(Bytes member, EncodingLimits limits) {
    return true;
  }

  @Override
  public boolean add(Bytes member) {
    // Looking first spares a member that is already there a copy, and its segment a write.
    boolean absent = !contains(member);
    if (absent) {
      table.add(member.toArray());
    }
    return absent;
  }

  @Override
  public boolean remove(Bytes member) {
    return table.remove(member) != null;
  }

  @Override
  public MemberTable copy() {
    return new MemberTable(table.copy());
  }
}
