package dev.vesper.lua;

import dev.vesper.memory.Meter;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a script within its memory.
 *
 * <p>Allocation is only estimated, generously. When the estimate has used up what is reserved, a
 * census walks all that the script can still reach, so garbage never counts against it. Then that
 * much is reserved, and a step more.
 */
final class Memory {
  /** A longer string counts once however many places hold it. */
  private static final int SHORT_STRING = 64;

  /** What a script may take before it reserves anything, which most never have to. */
  private static final int FREE = 256 * 1024;

  private static final int LONGEST_STEP = 8 << 20;

  private final Meter meter;
  private final long limit;
  private Deque<Reference> unvisited = new ArrayDeque<>();
  private Set<Object> longStrings = Set.of();
  private int census;
  private long live;
  private long allowance;
  private long reserved;
  private long scratch;

  Memory(long limit, Meter meter) {
    this.limit = limit;
    this.meter = meter;
    reset();
  }

  /** The script is over. */
  void reset() {
    if (reserved + scratch > 0) {
      meter.release(reserved + scratch);
    }
    reserved = 0;
    scratch = 0;
    allowance = Math.min(FREE, limit);
  }

  /**
   * Whether a builtin may have so many bytes that the script cannot reach, until the next census.
   */
  boolean takeScratch(long bytes) {
    if (bytes > Math.max(scratch, FREE)) {
      long more = bytes + Math.min(bytes / 8, LONGEST_STEP) - scratch;
      if (!meter.reserve(more)) {
        return false;
      }
      scratch += more;
    }
    return true;
  }

  /** Notes that so many bytes are about to be taken, and tells whether they may be. */
  boolean take(long bytes, Coroutine root) {
    allowance -= bytes;
    return allowance >= 0 || (reserved == 0 && reserveUnseen()) || renew(measure(root) + bytes);
  }

  /** The first step needs no census if there is room for the estimate itself. */
  private boolean reserveUnseen() {
    long step = Math.min(LONGEST_STEP, limit / 16);
    if (step + allowance < FREE || !resize(FREE + step, false)) {
      return false;
    }
    allowance += step;
    return true;
  }

  private boolean renew(long needed) {
    meter.release(scratch);
    scratch = 0;
    // Near the limit, a census for every small step would be all that the script does.
    long least = Math.max(Math.min(FREE, limit / 16), live / 16);
    long wanted = Math.max(Math.min(LONGEST_STEP, limit / 16), live / 2);
    allowance = least;
    if (needed > limit) {
      return false;
    }
    if (resize(needed + wanted, false)) {
      allowance = wanted;
      return true;
    }
    return resize(needed + least, true);
  }

  private boolean resize(long bytes, boolean atOthersCost) {
    long more = bytes - reserved;
    if (more <= 0) {
      meter.charge(more);
    } else if (!(atOthersCost ? meter.reserve(more) : meter.tryReserve(more))) {
      return false;
    }
    reserved = bytes;
    return true;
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
