package dev.vesper.type.hash;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Value;

/**
 * A field of a hash.
 *
 * @param expireAt in Unix milliseconds, or {@link Value#NEVER}
 */
public record HashField(Bytes name, Bytes value, long expireAt) {
  /** The latest expiry that the file format allows a field. */
  public static final long MAX_EXPIRY = (1L << 48) - 1;
}
