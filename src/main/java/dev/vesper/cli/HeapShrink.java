package dev.vesper.cli;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has the collector return the heap's free regions to the system, on a thread of its own. It is for
 * a JVM that runs nothing else.
 */
final class HeapShrink {
  private static final Logger LOG = LoggerFactory.getLogger(HeapShrink.class);
  private static final String LEAST_FREE = "MinHeapFreeRatio";
  private static final String MOST_FREE = "MaxHeapFreeRatio";

  /** A collection that stops the server is quick only while little is live. */
  private static final long LITTLE_BYTES = 128 << 20;

  private final AtomicBoolean running = new AtomicBoolean();

  /** Takes about how many bytes are live. Does nothing while the last is still under way. */
  void start(long live) {
    if (running.compareAndSet(false, true)) {
      Thread thread = new Thread(() -> run(live), "vesper-shrink");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private void run(long live) {
    try {
      HotSpotDiagnosticMXBean jvm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      if (live <= LITTLE_BYTES || value(jvm, "ExplicitGCInvokesConcurrent").equals("true")) {
        collect(jvm);
      }
    } catch (RuntimeException | LinkageError notHotSpot) {
      LOG.debug("This JVM cannot be asked to shrink its heap.", notHotSpot);
    } finally {
      running.set(false);
    }
  }

  /** The usual ratios would keep most of what is free, for the data to grow into. */
  private static void collect(HotSpotDiagnosticMXBean jvm) {
    String least = value(jvm, LEAST_FREE);
    String most = value(jvm, MOST_FREE);
    try {
      jvm.setVMOption(LEAST_FREE, "0");
      jvm.setVMOption(MOST_FREE, "10");
      System.gc();
    } finally {
      jvm.setVMOption(MOST_FREE, most);
      jvm.setVMOption(LEAST_FREE, least);
    }
  }

  private static String value(HotSpotDiagnosticMXBean jvm, String option) {
    return jvm.getVMOption(option).getValue();
  }
}
