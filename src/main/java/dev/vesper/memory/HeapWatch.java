package dev.vesper.memory;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;

/**
 * Tells whether the heap is nearly full of what no account holds. It goes by what the collector has
 * found by itself, and never asks for a collection.
 */
final class HeapWatch {
  private static final int CROWDED_PERCENT = 85;

  private final Runtime jvm = Runtime.getRuntime();

  boolean isCrowded(long counted) {
    long heap = jvm.maxMemory();
    long threshold = Math.max(heap / 100 * CROWDED_PERCENT, counted + Budget.BASE + heap / 16);
    // The first is cheap to learn, and includes garbage.
    return jvm.totalMemory() - jvm.freeMemory() > threshold && survivors() > threshold;
  }

  private static long survivors() {
    long bytes = 0;
    for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
      MemoryUsage usage = pool.getType() == MemoryType.HEAP ? pool.getCollectionUsage() : null;
      bytes += usage == null ? 0 : usage.getUsed();
    }
    return bytes;
  }
}
