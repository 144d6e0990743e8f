package dev.vesper.cli.rdb;

import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashValue;

/** The TTLs of a hash's fields. */
final class Fields {
  private Fields() {}

  /** Removes what a load at that time would, and returns the value, which may now be void. */
  static Value removeExpired(Value value, long now) {
    if (value instanceof HashValue hash && hash.nextElementExpiry() < now) {
      hash.removeExpired(now - 1, Integer.MAX_VALUE, name -> {});
    }
    return value;
  }

  static HashValue withoutTtls(HashValue hash) {
    HashValue lasting = new HashValue();
    hash.forEach(field -> lasting.put(field.name(), field.value(), EncodingLimits.DEFAULTS));
    return lasting;
  }
}
