package dev.vesper.memory;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** What large arrays really take. */
public final class Heap {
  private static final int ALWAYS_DENSE = 128 * 1024;
  private static final int HEADER = 16;

  /** Apart, because asking the JVM is slow, and most servers never hold a large array. */
  private static final class Sizes {
    /** Zero with a collector that has none. */
    static final long REGION = option("G1HeapRegionSize");

    static final long INITIAL = option("InitialHeapSize");
    static final long LEAST = option("MinHeapSize");

    private static long option(String name) {
      try {
        HotSpotDiagnosticMXBean jvm =
            ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        return Long.parseLong(jvm.getVMOption(name).getValue());
      } catch (RuntimeException | LinkageError notHotSpot) {
        return 0;
      }
    }
  }

  private Heap() {}

  /** The length of a byte array, and its share of what stays empty in the collector's regions. */
  public static long footprint(long length) {
    return length <= ALWAYS_DENSE ? length : footprint(length, Sizes.REGION);
  }

  static long footprint(long length, long region) {
    long size = length + HEADER;
    if (region == 0) {
      return length;
    }
    return size > region / 2 ? (size + region - 1) / region * region : region / (region / size);
  }

  /** Whether the heap leaves so many bytes of its maximum to memory beside it. */
  static boolean leaves(long bytes) {
    long most = Runtime.getRuntime().maxMemory();
    long committed = Runtime.getRuntime().totalMemory();
    // The size that the JVM chose to start with says nothing of what it needs.
    return bytes <= most - committed || (committed <= Sizes.INITIAL && bytes <= most - Sizes.LEAST);
  }

  /** An array whose size has been reserved. It may still find no run of free regions. */
  public static byte[] allocate(int length) {
    try {
      return new byte[length];
    } catch (OutOfMemoryError fragmented) {
      throw new OverBudgetException();
    }
  }
}
