package dev.vesper.command;

import dev.vesper.config.MemorySettings;
import dev.vesper.keyspace.Keyspace;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the data within {@code maxmemory}, and within the heap, by evicting keys or by refusing the
 * commands that add to it.
 *
 * <p>The heap holds more than can be counted here: garbage, slack, other servers. So each time the
 * data has grown by a hundredth of it, the JVM is asked. If it is nearly full even after a
 * collection, the data's size at that moment becomes a ceiling.
 */
public final class MemoryGuard {
  public static final String REFUSAL = "OOM command not allowed when used memory > 'maxmemory'.";

  private static final Logger LOG = LoggerFactory.getLogger(MemoryGuard.class);
  private static final long NO_LIMIT = Long.MAX_VALUE;
  private static final long EVICTION_NANOS = 500_000;
  private static final int SUSPECT_PERCENT = 80;
  private static final int FULL_PERCENT = 72;
  private static final int RELIEVED_PERCENT = 60;

  private final Server server;
  private final Keyspace keyspace;
  private final Gate refusing =
      (session, command, args) ->
          command.has(Flag.DENYOOM) && !session.isInternal() ? REFUSAL : null;

  private long maxmemory;
  private long ceiling = NO_LIMIT;
  private long nextHeapCheck;
  private long sizeAfterEviction;
  private boolean full;

  /** Up to this size there is nothing to do, which is all that a command usually pays to learn. */
  private long calmUpTo;

  MemoryGuard(Server server) {
    this.server = server;
    this.keyspace = server.keyspace();
    configure();
    MemorySettings.onChange(server.config(), this::configure);
  }

  private void configure() {
    long setting = server.config().get(MemorySettings.MAXMEMORY);
    maxmemory = setting == 0 ? NO_LIMIT : setting;
    sizeAfterEviction = keyspace.memoryUsage();
    calmUpTo = -1;
  }

  /** Whether commands that add data are being refused. It does not change during a command. */
  public boolean isFull() {
    return full;
  }

  /** The gate that refuses them. */
  public Gate gate() {
    return refusing;
  }

  /** Between two commands. True if there is more to evict. */
  public boolean makeRoom() {
    return keyspace.memoryUsage() > calmUpTo && enforce();
  }

  /** Notices when the heap has room again, or when the data has shrunk. */
  void review() {
    if (ceiling != NO_LIMIT && heapPercent() < RELIEVED_PERCENT) {
      ceiling = NO_LIMIT;
    }
    nextHeapCheck = Math.min(nextHeapCheck, keyspace.memoryUsage() + Limits.HEAP / 100);
    calmUpTo = -1;
  }

  private boolean enforce() {
    if (keyspace.memoryUsage() > nextHeapCheck) {
      checkHeap();
    }
    long limit = Math.min(maxmemory, ceiling);
    boolean evicting = maxmemory != NO_LIMIT && evict(limit);
    full = keyspace.memoryUsage() > limit && !evicting;
    if (full) {
      server.dispatcher().close(refusing);
    } else {
      server.dispatcher().open(refusing);
    }
    calmUpTo = full ? -1 : Math.min(limit, nextHeapCheck);
    return evicting;
  }

  /** Frees at least what was added since the last time, and more for a moment. */
  private boolean evict(long limit) {
    long end = System.nanoTime() + EVICTION_NANOS;
    boolean possible = true;
    while (possible
        && keyspace.memoryUsage() > limit
        && (keyspace.memoryUsage() > Math.max(limit, sizeAfterEviction)
            || System.nanoTime() - end < 0)) {
      possible = keyspace.evictOne();
      server.effects().commitOneByOne();
    }
    sizeAfterEviction = keyspace.memoryUsage();
    return possible && sizeAfterEviction > limit;
  }

  private void checkHeap() {
    long size = keyspace.memoryUsage();
    nextHeapCheck = size + Limits.HEAP / 100;
    if (size < ceiling && heapPercent() > SUSPECT_PERCENT) {
      System.gc();
      if (heapPercent() > FULL_PERCENT) {
        ceiling = size - 1;
        LOG.warn(
            "The heap of {} MB is nearly full, so the data may not grow past {} MB. Give the JVM more, or set maxmemory.",
            Limits.HEAP >> 20,
            size >> 20);
      }
    }
  }

  private static long heapPercent() {
    Runtime runtime = Runtime.getRuntime();
    return (runtime.totalMemory() - runtime.freeMemory()) / (Limits.HEAP / 100);
  }
}
