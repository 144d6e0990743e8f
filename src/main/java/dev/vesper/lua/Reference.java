package dev.vesper.lua;

import java.util.HexFormat;

/** A value that has an identity and can hold other values. */
public abstract class Reference {
  /** The last {@link Memory} census that came by. */
  int census;

  Reference() {}

  abstract String type();

  /** Shows the census the values that this one holds, and returns about how large it is itself. */
  abstract long weigh(Memory memory);

  @Override
  public String toString() {
    return type() + ": 0x" + HexFormat.of().toHexDigits(System.identityHashCode(this));
  }
}
