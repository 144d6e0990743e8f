package dev.vesper.persistence.aof;

import dev.vesper.command.Server;
import dev.vesper.config.PersistenceSettings;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.session.Waiter;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Forces the log to the disk once a second, or at once for a client in WAITAOF. It has a thread of
 * its own, so that a slow sync holds up no write.
 */
final class Syncer {
  private static final long PERIOD_MILLIS = 1000;

  private final Server server;
  private final AppendLog log;
  private final DiskThread thread;
  private final Runnable onSynced;
  private final Consumer<Throwable> onFailure;

  /** The position that each waiting client needs, in rising order. */
  private final Map<Waiter, Long> waiters = new LinkedHashMap<>();

  private long lastSyncAt;
  private long wanted;
  private boolean syncing;

  Syncer(
      Server server,
      AppendLog log,
      DiskThread thread,
      Runnable onSynced,
      Consumer<Throwable> onFailure) {
    this.onSynced = onSynced;
    this.server = server;
    this.log = log;
    this.thread = thread;
    this.onFailure = onFailure;
  }

  /** Wakes the waiter, if there is one, when the log is durable up to the position. */
  void request(long position, @Nullable Waiter waiter) {
    wanted = Math.max(wanted, position);
    if (waiter != null) {
      waiters.put(waiter, position);
    }
  }

  /** Starts a sync if one is due, and wakes those whose writes are safe. */
  void advance(LogFiles files, boolean complete) {
    long now = server.time().clock().millis();
    long written = log.written();
    boolean periodic =
        server.config().get(PersistenceSettings.APPENDFSYNC) != PersistenceSettings.Fsync.NO
            && Math.abs(now - lastSyncAt) >= PERIOD_MILLIS;
    if (!syncing && log.synced() < written && (periodic || log.synced() < wanted)) {
      syncing = true;
      lastSyncAt = now;
      thread
          .run(files::sync)
          .onComplete(
              result -> {
                syncing = false;
                if (result.failed()) {
                  wanted = 0;
                  onFailure.accept(result.cause());
                } else {
                  log.markSynced(written);
                  onSynced.run();
                }
              });
    }
    if (complete && !waiters.isEmpty()) {
      wake();
    }
  }

  private void wake() {
    for (Iterator<Map.Entry<Waiter, Long>> all = waiters.entrySet().iterator(); all.hasNext(); ) {
      Map.Entry<Waiter, Long> entry = all.next();
      if (entry.getValue() > log.synced()) {
        break;
      }
      Waiter waiter = entry.getKey();
      all.remove();
      if (waiter.isWaiting()) {
        server.scheduler().unblock(waiter, null);
      }
    }
  }
}
