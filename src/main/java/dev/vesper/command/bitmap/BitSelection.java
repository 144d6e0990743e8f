package dev.vesper.command.bitmap;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Heap;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** BITOP's operators that ask in how many of the sources a bit is set. */
enum BitSelection {
  /** In the first and no other. */
  DIFF,
  /** In another, but not in the first. */
  DIFF1,
  /** In the first and another. */
  ANDOR,
  /** In exactly one. */
  ONE;

  static @Nullable BitSelection named(Bytes word) {
    return Stream.of(values())
        .filter(each -> word.is(each.name().toLowerCase(Locale.ROOT)))
        .findAny()
        .orElse(null);
  }

  /** The result has the length of the longest source. It takes two such arrays, and one to read. */
  byte[] apply(List<Bytes> sources, int length) {
    byte[] seen = Heap.allocate(length);
    byte[] other = Heap.allocate(length);
    if (this != ONE) {
      sources.get(0).copyTo(other, 0);
    }
    for (Bytes each : sources.subList(this == ONE ? 0 : 1, sources.size())) {
      byte[] source = each.toArray();
      for (int i = 0; this == ONE && i < source.length; i++) {
        other[i] |= (byte) (seen[i] & source[i]);
      }
      for (int i = 0; i < source.length; i++) {
        seen[i] |= source[i];
      }
    }
    // The other array now has the first source, or for ONE the bits that came twice.
    int flipSeen = this == DIFF ? -1 : 0;
    int flipOther = this == DIFF1 || this == ONE ? -1 : 0;
    for (int i = 0; i < length; i++) {
      seen[i] = (byte) ((seen[i] ^ flipSeen) & (other[i] ^ flipOther));
    }
    return seen;
  }
}
