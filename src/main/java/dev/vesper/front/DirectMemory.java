package dev.vesper.front;

import io.netty.util.internal.PlatformDependent;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the replies that one front's sockets have yet to take within the JVM's limit of direct
 * memory, which may be far below the budget.
 */
final class DirectMemory {
  private static final Logger LOG = LoggerFactory.getLogger(DirectMemory.class);

  /** Of all fronts in this JVM. */
  private static final AtomicLong UNWRITTEN = new AtomicLong();

  /** The rest is for reads, and for what the allocator's pools hold unused. */
  private final long limit = PlatformDependent.maxDirectMemory() / 3;

  /** The one that has waited longest comes first. */
  private final Set<Wire> stuck = new LinkedHashSet<>();

  void count(Wire wire, long change, boolean isStuck) {
    UNWRITTEN.addAndGet(change);
    if (isStuck) {
      stuck.add(wire);
    } else {
      stuck.remove(wire);
    }
  }

  void enforce() {
    if (UNWRITTEN.get() > limit && !stuck.isEmpty()) {
      Wire oldest = stuck.iterator().next();
      stuck.remove(oldest);
      LOG.warn("Closing a client that does not read, as direct memory is running out.");
      oldest.abort();
    }
  }
}
