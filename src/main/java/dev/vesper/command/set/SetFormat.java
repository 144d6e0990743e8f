package dev.vesper.command.set;

import dev.vesper.rdb.Format;
import dev.vesper.rdb.RdbInput;
import dev.vesper.rdb.RdbOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.set.SetValue;
import java.io.IOException;
import java.util.Set;

/** A set's stored forms: as it lies in memory, or else member by member. */
final class SetFormat implements ValueFormat<SetValue> {

  @Override
  public Set<Integer> codes() {
    return Set.of(Format.SET, Format.SET_INTSET, Format.SET_LISTPACK);
  }

  @Override
  public SetValue read(int code, RdbInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    return switch (code) {
      case Format.SET_INTSET -> SetValue.ofIntSet(in.readElement(), limits);
      case Format.SET_LISTPACK -> SetValue.of(in.readListPack(), limits);
      default -> readMembers(in, limits);
    };
  }

  private static SetValue readMembers(RdbInput in, EncodingLimits limits) throws IOException {
    SetValue set = new SetValue();
    long count = in.readCount();
    set.expect(count, limits);
    for (; count > 0; count--) {
      in.check(set.add(in.readElement(), limits), "a set has a duplicate member");
    }
    return set;
  }

  @Override
  public int code(SetValue set, int version) {
    if (SetValue.INT_SET.equals(set.packing())) {
      return Format.SET_INTSET;
    }
    return version >= Format.SET_LISTPACK_VERSION
            && set.packing() != null
            && ListPack.isPortable(set.packed())
        ? Format.SET_LISTPACK
        : Format.SET;
  }

  @Override
  public void write(int code, SetValue set, RdbOutput out) throws IOException {
    if (code == Format.SET) {
      out.writeStrings(set.size(), set);
    } else {
      out.writeString(set.packed());
    }
  }
}
