package dev.vesper.rdb;

import static java.util.Objects.requireNonNull;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Packing;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.set.SetValue;
import dev.vesper.type.stream.StreamValue;
import dev.vesper.type.zset.Ranks;
import dev.vesper.type.zset.ScoredMember;
import dev.vesper.type.zset.SortedSetValue;
import java.io.IOException;

/**
 * Writes a value as it lies in memory where the version has that form, and otherwise element by
 * element, which every version reads.
 */
final class ValueWriter {
  private final RdbOutput out;
  private final int version;

  ValueWriter(RdbOutput out, int version) {
    this.out = out;
    this.version = version;
  }

  /** The stored form for a value, which must be one that the version can hold. */
  int typeOf(Value value) {
    boolean portable = isPortable(value);
    Packing packing = portable ? value.packing() : null;
    boolean listPacks = portable && version >= Format.LISTPACK_VERSION;
    return switch (value.type()) {
      case STRING -> Format.STRING;
      case LIST -> listPacks ? Format.LIST_OF_LISTPACKS : Format.LIST;
      case SET -> setType(packing == Packing.INT_SET, packing == Packing.SET);
      case SORTED_SET -> packing != null && listPacks ? Format.ZSET_LISTPACK : Format.ZSET;
      case HASH ->
          packing != null && listPacks ? Format.HASH_LISTPACK : hashType((HashValue) value);
      case STREAM ->
          version >= Format.STREAM_3_VERSION
              ? Format.STREAM_3
              : listPacks ? Format.STREAM_2 : Format.STREAM_1;
    };
  }

  /** False for a value with a listpack that some servers misread. A stream has no other form. */
  private static boolean isPortable(Value value) {
    if (value instanceof ListValue list) {
      return list.nodes().stream().allMatch(node -> ListPack.isPortable(node.bytes()));
    }
    Packing packing = value.packing();
    return packing == null
        || packing == Packing.STRING
        || packing == Packing.INT_SET
        || ListPack.isPortable(value.packed());
  }

  private int setType(boolean intSet, boolean listPack) {
    if (intSet) {
      return Format.SET_INTSET;
    }
    return listPack && version >= Format.SET_LISTPACK_VERSION ? Format.SET_LISTPACK : Format.SET;
  }

  private int hashType(HashValue hash) {
    Bytes timed = hash.timedListPack();
    if (version >= Format.FIELD_EXPIRY_VERSION && timed != null && ListPack.isPortable(timed)) {
      return Format.TIMED_HASH_LISTPACK;
    }
    return hash.nextElementExpiry() == Value.NEVER ? Format.HASH : Format.TIMED_HASH;
  }

  void write(int type, Value value) throws IOException {
    switch (type) {
      case Format.LIST -> writeElements(((ListValue) value).size(), (ListValue) value);
      case Format.LIST_OF_LISTPACKS -> writeNodes((ListValue) value);
      case Format.SET -> writeElements(((SetValue) value).size(), (SetValue) value);
      case Format.ZSET -> writeSortedSet((SortedSetValue) value);
      case Format.HASH, Format.TIMED_HASH -> writeHash((HashValue) value);
      case Format.TIMED_HASH_LISTPACK -> {
        out.writeLong(value.nextElementExpiry() == Value.NEVER ? 0 : value.nextElementExpiry());
        out.writeString(requireNonNull(((HashValue) value).timedListPack()));
      }
      case Format.STREAM_1, Format.STREAM_2, Format.STREAM_3 ->
          StreamFormat.write(out, type, (StreamValue) value);
      default -> out.writeString(value.packed());
    }
  }

  private void writeElements(long count, Iterable<Bytes> elements) throws IOException {
    out.writeNumber(count);
    for (Bytes element : elements) {
      out.writeString(element);
    }
  }

  private void writeNodes(ListValue list) throws IOException {
    out.writeNumber(list.nodes().size());
    for (ListPack node : list.nodes()) {
      out.writeNumber(Format.NODE_OF_LISTPACK);
      out.writeString(node.bytes());
    }
  }

  /** From the top down, the order in which Redis loads one fastest. */
  private void writeSortedSet(SortedSetValue set) throws IOException {
    out.writeNumber(set.size());
    for (ScoredMember element : set.range(new Ranks(0, set.size()), true)) {
      out.writeString(element.member());
      out.writeLong(Double.doubleToRawLongBits(element.score()));
    }
  }

  private void writeHash(HashValue hash) throws IOException {
    long earliest = hash.nextElementExpiry();
    if (earliest != Value.NEVER) {
      out.writeLong(earliest);
    }
    out.writeNumber(hash.size());
    for (HashField field : hash) {
      if (earliest != Value.NEVER) {
        out.writeNumber(field.expireAt() == Value.NEVER ? 0 : field.expireAt() - earliest + 1);
      }
      out.writeString(field.name());
      out.writeString(field.value());
    }
  }
}
