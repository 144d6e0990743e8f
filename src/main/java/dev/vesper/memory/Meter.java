package dev.vesper.memory;

import java.util.function.LongConsumer;

/** Where a buffer asks before it grows. */
public interface Meter {
  /** Counts nothing. */
  Meter NONE = counting(bytes -> {});

  /** Takes so many bytes if there is room as things are. */
  boolean tryReserve(long bytes);

  /** Counts bytes that are taken whether or not there is room. Negative ones are given back. */
  void charge(long bytes);

  /** Takes so many bytes, at the cost of others if need be. */
  default boolean reserve(long bytes) {
    return tryReserve(bytes);
  }

  /** As {@link #reserve}, or an {@link OverBudgetException}. */
  default void require(long bytes) {
    if (!reserve(bytes)) {
      throw new OverBudgetException();
    }
  }

  default void release(long bytes) {
    charge(-bytes);
  }

  /** Refuses nothing, for memory that was reserved when the work was taken on. */
  static Meter counting(LongConsumer counter) {
    return new Meter() {
      @Override
      public boolean tryReserve(long bytes) {
        counter.accept(bytes);
        return true;
      }

      @Override
      public void charge(long bytes) {
        counter.accept(bytes);
      }
    };
  }
}
