package dev.vesper.memory;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The memory that the servers of a JVM may take together.
 *
 * <pre>
 * 0           lasting uses            large owners   small owners   a load, a master
 * |-------------------------------|---------------|--------------|------------------|-----| heap
 *                            data limit       less the slack    limit           overdraft
 * </pre>
 *
 * The slack is why a client with a short request is served whatever others hold. What lies past the
 * limit is for the JVM and its collector, and for data that cannot be refused without losing it.
 */
public final class Budget {
  public static final Budget JVM = new Budget(Runtime.getRuntime().maxMemory(), new HeapWatch());

  /** An owner of no more than this is small. */
  public static final long SMALL = 128 * 1024;

  /** What the JVM, the libraries and an empty server take. */
  static final long BASE = 12 << 20;

  private final long heap;
  private final long limit;

  private final AtomicLong used = new AtomicLong();
  private final AtomicLong lasting = new AtomicLong();
  private final AtomicLong shortages = new AtomicLong();
  private volatile @Nullable HeapWatch host;

  /** A budget of its own, as if the heap had this size. */
  public Budget(long heap) {
    this(heap, null);
  }

  private Budget(long heap, @Nullable HeapWatch host) {
    this.heap = heap;
    this.limit = Math.max(heap / 4, heap / 100 * 85 - BASE);
    this.host = host;
  }

  /** The JVM runs nothing else, so a full heap is only garbage that waits for its collector. */
  public void assumeNoHost() {
    host = null;
  }

  public long heap() {
    return heap;
  }

  public long limit() {
    return limit;
  }

  public long used() {
    return used.get();
  }

  /** The end of the budget that only small owners may use. */
  public long slack() {
    return limit / 16;
  }

  /** What a large owner can still reserve. It may be negative. */
  public long room() {
    return largeLimit() - used();
  }

  /** Data that has overdrawn the budget moves the slack up, and does not take it. */
  private long largeLimit() {
    return Math.max(limit - slack(), lasting.get());
  }

  /** What a large owner could reserve if all that does not last were freed. */
  public long greatestRoom() {
    return largeLimit() - lasting.get();
  }

  /** By how much the lasting uses may still grow. It may be negative. */
  public long lastingRoom() {
    return limit / 100 * 85 - lasting.get();
  }

  /** What a load or a master can still take. */
  public long overdraftRoom() {
    return Math.max(limit, heap / 100 * 90 - BASE) - used();
  }

  /** Whether half of what the lasting uses leave is taken, so that clients are slowed down. */
  public boolean isTight() {
    return 2 * used() - lasting.get() > limit;
  }

  /** Whether the heap is nearly full of what is not counted here, such as a host's own objects. */
  public boolean isCrowded() {
    HeapWatch watch = host;
    return watch != null && watch.isCrowded(used());
  }

  /** A command with a larger reply gets an error instead. */
  public long largestReply() {
    return heap / 3;
  }

  /** With so many bytes of replies unread, a client's further commands wait until it reads. */
  public long mostUnread() {
    return Math.min(256L << 20, heap / 16);
  }

  /** The most that one script, one client's waiting commands, or a backlog may take. */
  public long largestShare() {
    return heap / 4;
  }

  /** How often a reservation has failed, by which a server learns that another is short. */
  public long shortages() {
    return shortages.get();
  }

  void noteShortage() {
    shortages.incrementAndGet();
  }

  void add(Use use, long bytes) {
    long now = used.addAndGet(bytes);
    HeapWatch watch = host;
    if (watch != null) {
      watch.noteCounted(now);
    }
    if (use.isLasting()) {
      lasting.addAndGet(bytes);
    }
  }
}
