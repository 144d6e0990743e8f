package dev.vesper.type;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** One encoding of a set, a hash or a sorted set. */
public interface Store<E> extends Iterable<E> {
  String encoding();

  int size();

  long memoryUsage();

  /** See {@link Value#displaced()}. */
  default long displaced() {
    return 0;
  }

  E random(RandomGenerator random);

  /** Gives each member, or each name of a field, in any order. */
  void visitKeys(ByteSink sink);

  /** A small encoding gives all its elements at once. */
  default long scan(long cursor, long count, Consumer<? super E> visitor) {
    forEach(visitor);
    return 0;
  }

  default @Nullable Packing packing() {
    return null;
  }

  /** The bytes of a small encoding, and null for a large one. */
  default @Nullable Bytes packed() {
    return null;
  }
}
