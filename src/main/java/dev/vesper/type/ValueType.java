package dev.vesper.type;

/** What a key holds. */
public enum ValueType {
  STRING("string"),
  LIST("list"),
  SET("set"),
  SORTED_SET("zset"),
  HASH("hash"),
  STREAM("stream");

  private final String label;

  ValueType(String label) {
    this.label = label;
  }

  /** The name that TYPE gives. */
  public String label() {
    return label;
  }
}
