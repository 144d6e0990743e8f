package dev.vesper.type.set;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.table.ElementTable;
import dev.vesper.type.table.Layout;
import dev.vesper.type.table.TableStore;

/** A large set. */
final class MemberTable extends TableStore<Bytes> implements MemberStore {
  MemberTable(Iterable<Bytes> members) {
    super(new ElementTable(Layout.MEMBER));
    members.forEach(this::add);
  }

  private MemberTable(MemberTable original) {
    super(original.table.copy());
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
  public boolean accepts(Bytes member, EncodingLimits limits) {
    return true;
  }

  @Override
  public boolean add(Bytes member) {
    // Looking first spares a member that is already there a copy, and its segment a write.
    return !contains(member) && table.put(member.toArray()) == null;
  }

  @Override
  public boolean remove(Bytes member) {
    return table.remove(member) != null;
  }

  @Override
  public MemberTable copy() {
    return new MemberTable(this);
  }
}
