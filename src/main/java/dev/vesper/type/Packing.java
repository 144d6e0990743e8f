package dev.vesper.type;

/** The forms in which a whole value is one run of bytes. */
public enum Packing {
  STRING(ValueType.STRING);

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
    };
  }
}
