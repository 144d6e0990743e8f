package dev.vesper.cli.rdb;

import dev.vesper.rdb.RdbRecord;
import dev.vesper.type.ExpiringElements;

/** What a load would leave of a key. */
final class Expired {
  private Expired() {}

  /** Removes the elements that are due at that time, and tells whether the key is still there. */
  static boolean survives(RdbRecord.Entry entry, long now) {
    if (entry.expireAt() < now) {
      return false;
    }
    if (entry.value() instanceof ExpiringElements value && value.nextElementExpiry() < now) {
      value.removeExpired(now - 1, Integer.MAX_VALUE, name -> {});
    }
    return !entry.value().isVoid();
  }
}
