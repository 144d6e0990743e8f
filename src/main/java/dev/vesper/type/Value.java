package dev.vesper.type;

import dev.vesper.bytes.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * What the keyspace needs to know of a value of any type.
 *
 * <p>A small value is one run of bytes, which the keyspace stores inside its pages and opens with
 * {@link Packing#view}. Such a view changes those bytes in place while they fit the room it was
 * given, and moves to an array of its own when they do not.
 *
 * <p>A value has one owner: whoever made it, copied it or read it from a file, until that hands it
 * to a database. Only the owner's thread touches it, and another thread gets a {@link Loan}. The
 * last owner calls {@link #release()}.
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
   * An independent value with the same contents, which the caller owns. A large value shares its
   * nodes with the copy, and each side copies a node before it writes to it, so the cost is by the
   * node and not by the element.
   */
  Value copy();

  /** The contents as they are now, for another thread or a later moment. */
  default Loan lend() {
    return new Loan(copy());
  }

  /**
   * Whether {@link #release()} has work to do, as with memory off the heap. If not, an owner may
   * just drop the value. One that needs it has no {@link #packing()}.
   */
  default boolean needsRelease() {
    return false;
  }

  /** Frees what the collector cannot. It comes once, and the value is of no use afterwards. */
  default void release() {}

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

  /** Decides the version of a snapshot. Constant time, and {@code NONE} for a packed value. */
  default Novelty novelty() {
    return Novelty.NONE;
  }

  /** How the value is packed into one run of bytes, or null when it is not. */
  default @Nullable Packing packing() {
    return null;
  }

  /** That run of bytes. Only for a value that has a {@link #packing()}. */
  default Bytes packed() {
    throw new IllegalStateException("a " + type() + " is not packed");
  }

  /**
   * When the first element expires, in Unix milliseconds. Only for {@link ExpiringElements} to
   * change.
   */
  default long nextElementExpiry() {
    return NEVER;
  }
}
