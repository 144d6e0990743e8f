package dev.vesper.command.args;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Value;
import org.jspecify.annotations.Nullable;

/** When a key or a hash field may be given a new expiry time. */
public enum ExpiryCondition {
  NX,
  XX,
  GT,
  LT;

  public static @Nullable ExpiryCondition named(Bytes word) {
    return word.is("nx") ? NX : word.is("xx") ? XX : word.is("gt") ? GT : word.is("lt") ? LT : null;
  }

  /** The current time may be {@link Value#NEVER}. */
  public boolean allows(long current, long wanted) {
    return switch (this) {
      case NX -> current == Value.NEVER;
      case XX -> current != Value.NEVER;
      case GT -> wanted > current;
      case LT -> wanted < current;
    };
  }
}
