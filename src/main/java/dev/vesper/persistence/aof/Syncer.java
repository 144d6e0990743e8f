package dev.vesper.persistence.aof;

import dev.vesper.config.Config;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.engine.ServerClock;
import dev.vesper.persistence.disk.DiskThread;
import java.util.function.Consumer;

/**
 * Forces the log to the disk once a second, or at once for a client in WAITAOF. It has a thread of
 * its own, so that a slow sync holds up no write.
 */
final class Syncer {
  private static final long PERIOD_MILLIS = 1000;

  private final Config config;
  private final ServerClock time;
  private final AppendLog log;
  private final DiskThread thread;
  private final Runnable onSynced;
  private final Consumer<Throwable> onFailure;

  private long lastSyncAt;
  private long wanted;
  private boolean syncing;

  Syncer(
      Config config,
      ServerClock time,
      AppendLog log,
      DiskThread thread,
      Runnable onSynced,
      Consumer<Throwable> onFailure) {
    this.onSynced = onSynced;
    this.config = config;
    this.time = time;
    this.log = log;
    this.thread = thread;
    this.onFailure = onFailure;
  }

  /** Asks for all that has been appended to be synced as soon as it is written. */
  void request() {
    wanted = log.appended();
  }

  /** Starts a sync if one is due. */
  void advance(LogFiles files) {
    long now = time.millis();
    long written = log.written();
    boolean periodic =
        config.get(PersistenceSettings.APPENDFSYNC) != PersistenceSettings.Fsync.NO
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
  }
}
