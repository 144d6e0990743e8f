package dev.vesper.keyspace;

import dev.vesper.type.Packing;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import dev.vesper.type.string.StringValue;
import java.util.List;
import java.util.stream.Stream;

/** Numbers the packed forms of a keyspace's types, for the headers of entries. */
final class Packings {
  static final int STRING = 1;

  /** By kind, less one. */
  private final Packing[] all;

  Packings(List<ValueType> types) {
    all =
        Stream.concat(Stream.of(StringValue.TYPE), types.stream())
            .flatMap(type -> type.packings().stream())
            .distinct()
            .toArray(Packing[]::new);
    if (all.length > Entry.MOST_PACKINGS) {
      throw new IllegalArgumentException("more than " + Entry.MOST_PACKINGS + " packed forms");
    }
  }

  @SuppressWarnings("ReferenceEquality") // Each is a constant, and equals would be a virtual call.
  int kind(Packing packing) {
    if (packing == StringValue.PACKING) {
      return STRING;
    }
    for (int i = STRING; i < all.length; i++) {
      if (all[i] == packing) {
        return i + 1;
      }
    }
    throw new IllegalArgumentException("no registered type declares this packed form");
  }

  /** A string is made here, so that the JIT can inline it however many types are in use. */
  Value view(int kind, byte[] array, int offset, int length, int capacity) {
    return kind == STRING
        ? new StringValue(array, offset, length, capacity)
        : all[kind - 1].view(array, offset, length, capacity);
  }
}
