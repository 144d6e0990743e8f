package dev.vesper.lua;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a script within its memory.
 *
 * <p>Allocation is only estimated, generously. When the estimate says that the limit may be near, a
 * census walks all that the script can still reach, so garbage never counts against it.
 */
final class Memory {
  /** A longer string counts once however many places hold it. */
  private static final int SHORT_STRING = 64;

  private final long limit;
  private Deque<Reference> unvisited = new ArrayDeque<>();
  private Set<Object> longStrings = Set.of();
  private int census;
  private long live;
  private long allowance;

  Memory(long limit) {
    this.limit = limit;
    this.allowance = limit;
  }

  /** Notes that so many bytes are about to be taken, and tells whether they may be. */
  boolean take(long bytes, Coroutine root) {
    allowance -= bytes;
    if (allowance >= 0) {
      return true;
    }
    long free = limit - measure(root) - bytes;
    // Near the limit, a census for every small step would be all that the script does.
    allowance = Math.max(free, limit / 4);
    return free >= 0;
  }

  long measure(Coroutine root) {
    census++;
    live = 0;
    longStrings = Collections.newSetFromMap(new IdentityHashMap<>());
    visit(root);
    while (!unvisited.isEmpty()) {
      long own = unvisited.pop().weigh(this);
      live += own;
    }
    longStrings = Set.of();
    unvisited = new ArrayDeque<>();
    return live;
  }

  void visit(@Nullable Object value) {
    if (value instanceof Reference reference) {
      if (reference.census != census) {
        reference.census = census;
        unvisited.push(reference);
      }
    } else if (value instanceof String text) {
      if (text.length() <= SHORT_STRING || longStrings.add(text)) {
        live += 48 + text.length();
      }
    } else if (value instanceof Double) {
      live += 24;
    }
  }

  void visitAll(@Nullable Object[] values, int count) {
    for (int i = 0; i < count; i++) {
      visit(values[i]);
    }
  }
}
