package dev.vesper.type;

import dev.vesper.bytes.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * What the keyspace needs to know of a value of any type.
 *
 * <p>A small value is one run of bytes, which the keyspace stores inside its pages and opens with
 * {@link Packing#view}. Such a view changes those bytes in place while they fit the room it was
 * given, and moves to an array of its own when they do not.
 */
public interface Value {
  /** The time that never comes. */
  long NEVER = Long.MAX_VALUE;

  ValueType type();

  /** The name that OBJECT ENCODING gives. */
  String encoding();

  /** Whether the value has lost its last element, so that its key must go. */
  boolean isVoid();

  /** The heap this value takes, in bytes. Constant time. */
  long memoryUsage();

  /**
   * An independent value with the same contents, which may go to another thread. A large value
   * shares its nodes with the copy, and each side copies a node before it writes to it, so the cost
   * is by the node and not by the element.
   */
  Value copy();

  /** A {@link #copy()} that is only read, and only until it is {@link #takeBack taken back}. */
  default Value lend() {
    return copy();
  }

  default void takeBack(Value lent) {}

  /** The value, or a copy of it if it may be a view of a page or of a read buffer. */
  default Value detached() {
    return packing() == null ? this : copy();
  }

  /** About how much of the value a copy does not share. */
  default long unshared() {
    return packing() == null ? 0 : memoryUsage();
  }

  /** A running count of the bytes that the value has let go of, and that a copy may still hold. */
  default long displaced() {
    return 0;
  }

  /** How the value is packed into one run of bytes, or null when it is not. */
  @Nullable Packing packing();

  /** That run of bytes. Only for a value that has a {@link #packing()}. */
  Bytes packed();

  /** When the first element with a lifetime of its own expires, in Unix milliseconds. */
  default long nextElementExpiry() {
    return NEVER;
  }
}
