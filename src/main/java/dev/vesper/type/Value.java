package dev.vesper.type;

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

  /** How the value is packed into one run of bytes, or null when it is not. */
  @Nullable Packing packing();

  /** That run of bytes. Only for a value that has a {@link #packing()}. */
  Bytes packed();

  /** When the first element with a lifetime of its own expires, in Unix milliseconds. */
  default long nextElementExpiry() {
    return NEVER;
  }
}
