package dev.vesper.testing;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.vesper.memory.OffHeap;
import io.netty.buffer.Unpooled;
import io.netty.util.ResourceLeakDetector;
import io.vertx.core.Vertx;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.List;
import org.slf4j.LoggerFactory;

/** Has Netty track every buffer while it is open, and fails on closing if one was not freed. */
public final class LeakCheck implements AutoCloseable {
  private final ResourceLeakDetector.Level level = ResourceLeakDetector.getLevel();
  private final Logger logger = (Logger) LoggerFactory.getLogger(ResourceLeakDetector.class);
  private final ListAppender<ILoggingEvent> reports = new ListAppender<>();
  private final long usedBefore = OffHeap.JVM.used();

  public LeakCheck() {
    Vertx.vertx().close().await(); // The first of these turns the detection off.
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.PARANOID);
    provokeReports();
    reports.start();
    logger.addAppender(reports);
  }

  /** The bytes of the blobs that have been made since the start, and still have an owner. */
  public long held() {
    return OffHeap.JVM.used() - usedBefore;
  }

  public void awaitNothingHeld() {
    Await.until("all blobs to be freed", () -> held() == 0);
  }

  /** Takes what Netty has to report so far. */
  public List<String> leaks() {
    provokeReports();
    List<String> found = reports.list.stream().map(ILoggingEvent::getFormattedMessage).toList();
    reports.list.clear();
    return found;
  }

  @Override
  public void close() {
    try {
      assertThat(leaks()).isEmpty();
      assertThat(held()).isZero();
    } finally {
      logger.detachAppender(reports);
      ResourceLeakDetector.setLevel(level);
    }
  }

  /** Netty learns of a leak from the collector, and reports it at the next allocation. */
  private static void provokeReports() {
    for (int round = 0; round < 2; round++) {
      ReferenceQueue<Object> collected = new ReferenceQueue<>();
      WeakReference<Object> marker = new WeakReference<>(new Object(), collected);
      System.gc();
      Await.until("a collection", () -> collected.poll() == marker);
    }
    Unpooled.directBuffer(1).release();
  }
}
