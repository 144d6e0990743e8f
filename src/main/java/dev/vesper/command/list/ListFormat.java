package dev.vesper.command.list;

import dev.vesper.rdb.Format;
import dev.vesper.rdb.RdbInput;
import dev.vesper.rdb.RdbOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.pack.ListPack;
import java.io.IOException;
import java.util.Set;

/** A list's stored forms: its nodes as they lie in memory, or else element by element. */
final class ListFormat implements ValueFormat<ListValue> {

  @Override
  public Set<Integer> codes() {
    return Set.of(
        Format.LIST, Format.LIST_ZIPLIST, Format.LIST_OF_ZIPLISTS, Format.LIST_OF_LISTPACKS);
  }

  @Override
  public ListValue read(int code, RdbInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    ListValue list = new ListValue();
    for (long parts = code == Format.LIST_ZIPLIST ? 1 : in.readCount(); parts > 0; parts--) {
      if (code == Format.LIST_ZIPLIST || code == Format.LIST_OF_ZIPLISTS) {
        list.pushAll(in.readZipList(), limits);
      } else if (code == Format.LIST_OF_LISTPACKS && readIsPackedNode(in)) {
        list.pushAll(in.readListPack(), limits);
      } else {
        list.push(ListValue.End.TAIL, in.readElement(), limits);
      }
    }
    return list;
  }

  private static boolean readIsPackedNode(RdbInput in) throws IOException {
    long kind = in.readNumber();
    in.check(
        kind == Format.NODE_OF_LISTPACK || kind == Format.NODE_OF_ONE_ELEMENT,
        "a list has an unknown kind of node");
    return kind == Format.NODE_OF_LISTPACK;
  }

  @Override
  public int code(ListValue list, int version) {
    return version >= Format.LISTPACK_VERSION
            && list.nodes().stream().allMatch(node -> ListPack.isPortable(node.bytes()))
        ? Format.LIST_OF_LISTPACKS
        : Format.LIST;
  }

  @Override
  public void write(int code, ListValue list, RdbOutput out) throws IOException {
    if (code == Format.LIST) {
      out.writeStrings(list.size(), list);
      return;
    }
    out.writeNumber(list.nodes().size());
    for (ListPack node : list.nodes()) {
      out.writeNumber(Format.NODE_OF_LISTPACK);
      out.writeString(node.bytes());
    }
  }
}
