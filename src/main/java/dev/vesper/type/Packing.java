package dev.vesper.type;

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
