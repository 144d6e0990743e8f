package dev.vesper.type;

import dev.vesper.type.hash.HashValue;
import dev.vesper.type.hash.PackedFields;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.set.IntSet;
import dev.vesper.type.set.PackedMembers;
import dev.vesper.type.set.SetValue;
import dev.vesper.type.string.StringValue;
import dev.vesper.type.zset.PackedScores;
import dev.vesper.type.zset.SortedSetValue;

/** The forms in which a whole value is one run of bytes. */
public enum Packing {
  STRING(ValueType.STRING),
  LIST(ValueType.LIST),
  SET(ValueType.SET),
  INT_SET(ValueType.SET),
  HASH(ValueType.HASH),
  SORTED_SET(ValueType.SORTED_SET);

  private final ValueType type;

  Packing(ValueType type) {
    this.type = type;
  }

  public ValueType type() {
    return type;
  }

  /** The value packed at the offset. It may grow in place to {@code capacity} bytes. */
  public Value view(byte[] array, int offset, int length, int capacity) {
    return switch (this) {
      case STRING -> new StringValue(array, offset, length, capacity);
      case LIST -> new ListValue(new ListPack(array, offset, capacity));
      case SET -> new SetValue(new PackedMembers(new ListPack(array, offset, capacity)));
      case INT_SET -> new SetValue(new IntSet(array, offset, capacity));
      case HASH -> new HashValue(new PackedFields(new ListPack(array, offset, capacity), false));
      case SORTED_SET ->
          new SortedSetValue(new PackedScores(new ListPack(array, offset, capacity)));
    };
  }
}
