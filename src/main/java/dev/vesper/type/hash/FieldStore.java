package dev.vesper.type.hash;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.type.Store;
import org.jspecify.annotations.Nullable;

/** One encoding of a hash. */
sealed interface FieldStore extends Store<HashField> permits PackedFields, FieldTable {
  @Nullable Bytes get(Bytes name);

  @Nullable HashField field(Bytes name);

  /** Returns whether the field is new. */
  boolean put(Bytes name, Bytes value, long expireAt);

  boolean remove(Bytes name);

  /** Gives each value, after its name if that is wanted. */
  void visitValues(boolean withNames, ByteSink sink);

  long nextExpiry();

  /** The name of the field that expires next, in a hash that has one. It outlasts changes. */
  Bytes nextToExpire();

  FieldStore copy();
}
