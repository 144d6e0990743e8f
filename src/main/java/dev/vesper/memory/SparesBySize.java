package dev.vesper.memory;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Buffers that are kept for reuse, the latest first. Its owner locks it, and sets its limit. */
final class SparesBySize<T> {
  private final Map<Integer, Deque<T>> bySize = new HashMap<>();
  private long bytes;

  long bytes() {
    return bytes;
  }

  @Nullable T take(int size) {
    Deque<T> spares = bySize.get(size);
    T spare = spares == null ? null : spares.pollLast();
    bytes -= spare == null ? 0 : size;
    return spare;
  }

  void add(int size, T spare) {
    bySize.computeIfAbsent(size, same -> new ArrayDeque<>(2)).addLast(spare);
    bytes += size;
  }

  void clear(Consumer<T> free) {
    bySize.values().forEach(spares -> spares.forEach(free));
    bySize.clear();
    bytes = 0;
  }
}
