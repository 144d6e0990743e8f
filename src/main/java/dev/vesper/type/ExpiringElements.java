package dev.vesper.type;

import dev.vesper.bytes.Bytes;
import java.util.function.Consumer;

/**
 * A value whose elements may have lifetimes of their own. While one has, the value is not packed.
 */
public interface ExpiringElements extends Value {
  @Override
  long nextElementExpiry();

  /**
   * Removes up to {@code limit} elements that expire at or before the time, earliest first, and
   * returns how many. The listener may keep the names that it gets.
   */
  int removeExpired(long time, int limit, Consumer<Bytes> listener);

  /** The keyspace event for elements that have expired. */
  String expiryEvent();

  /** The command that, given the key and those names, does the same in the log and on replicas. */
  String removalCommand();
}
