package dev.vesper.memory;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Tells whether the heap is nearly full of what no account holds. It goes by what the collector has
 * found by itself, and never asks for a collection.
 */
final class HeapWatch {
  private static final int CROWDED_PERCENT = 85;

  private final Runtime jvm = Runtime.getRuntime();

  /** The most that was counted since the last look, and so at any collection since. */
  private final AtomicLong peak = new AtomicLong();

  private long lastSurvivors;
  private boolean crowded;

  void noteCounted(long bytes) {
    if (bytes > peak.get()) {
      peak.accumulateAndGet(bytes, Math::max);
    }
  }

  synchronized boolean isCrowded(long counted) {
    long heap = jvm.maxMemory();
    long threshold = heap / 100 * CROWDED_PERCENT;
    // This is cheap to learn, and includes garbage.
    if (jvm.totalMemory() - jvm.freeMemory() <= threshold) {
      crowded = false;
      return false;
    }
    long survivors = survivors();
    long explained = peak.getAndSet(counted) + Budget.BASE + heap / 16;
    if (survivors != lastSurvivors) {
      lastSurvivors = survivors;
      crowded = survivors > Math.max(threshold, explained);
    }
    return crowded;
  }

  /** What the last collection of the old generation left. Only its pool supports a threshold. */
  private static long survivors() {
    long bytes = 0;
    for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
      boolean old = pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported();
      MemoryUsage usage = old ? pool.getCollectionUsage() : null;
      bytes += usage == null ? 0 : usage.getUsed();
    }
    return bytes;
  }
}
