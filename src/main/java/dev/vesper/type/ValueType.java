package dev.vesper.type;

import java.util.List;

/**
 * What a key holds, as far as the keyspace is concerned. Each class of {@link Value} has one as a
 * constant, and they are compared by identity.
 */
public final class ValueType {
  private final String label;
  private final char eventClass;
  private final List<Packing> packings;

  public ValueType(String label, char eventClass, Packing... packings) {
    this.label = label;
    this.eventClass = eventClass;
    this.packings = List.of(packings);
  }

  /** The name that TYPE gives. */
  public String label() {
    return label;
  }

  /** Its letter in {@code notify-keyspace-events}, which is 'd' for the types of modules. */
  public char eventClass() {
    return eventClass;
  }

  /** All that {@link Value#packing()} may give. */
  public List<Packing> packings() {
    return packings;
  }

  @Override
  public String toString() {
    return label;
  }
}
