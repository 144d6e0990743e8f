package dev.vesper.persistence;

import dev.vesper.bus.Bus;
import dev.vesper.command.Info;
import dev.vesper.config.ConfigException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.engine.Server;
import dev.vesper.persistence.aof.AppendLog;
import dev.vesper.persistence.aof.AppendOnlyFile;
import dev.vesper.persistence.disk.DataLocks;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.persistence.load.Loader;
import dev.vesper.persistence.snapshot.DumpFile;
import dev.vesper.persistence.snapshot.Snapshots;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A server's data on the disk, from its load to its last save. */
public final class Persistence {
  /** Which files hold a server's data. */
  public enum Keeping {
    NOTHING,
    SNAPSHOT,
    LOG
  }

  private static final Logger LOG = LoggerFactory.getLogger(Persistence.class);

  private final Server server;
  private final Disk disk;
  private final DataLocks locks;
  private final List<DiskThread> threads = new ArrayList<>();
  private final DiskThread snapshotThread;
  private final Snapshots snapshots;
  private final DumpFile dump;
  private final AppendOnlyFile aof;
  private final Shutdown shutdown;
  private final Loading loading;
  private final boolean keepsFiles;
  private boolean startedWithData;

  public Persistence(Server server, Vertx vertx, Bus bus, Disk disk) {
    this.server = server;
    this.keepsFiles = !ClusterSettings.isGateway(server.config());
    this.disk = disk;
    this.locks = new DataLocks(disk);
    server.info().add(Info.Section.PERSISTENCE, fields -> loading().describe(fields));
    snapshotThread = thread("snapshot");
    snapshots = new Snapshots(server, disk, snapshotThread);
    dump = new DumpFile(server, snapshots, locks);
    aof = new AppendOnlyFile(server, snapshots, disk, locks, thread("log"), thread("log-sync"));
    shutdown = new Shutdown(server, this::saveForShutdown);
    loading = new Loading(server, this, dump, () -> new Loader(server, vertx, bus));

    new PersistenceCommands(loading, snapshots, dump, aof).register(server.commands());
    new MigrateCommand(vertx).register(server.commands());
    shutdown.register(server.commands());
    if (keepsFiles) {
      server.housekeeping().add(this::maintain);
      server.config().onChange(PersistenceSettings.APPENDONLY, this::appendOnlyChanged);
      server.config().onChange(PersistenceSettings.DIR, this::directoryChanged);
      server.onFlushAll(loading::saveSoon);
    }
  }

  public Loading loading() {
    return loading;
  }

  public AppendLog log() {
    return aof.log();
  }

  public AppendOnlyFile aof() {
    return aof;
  }

  public Snapshots snapshots() {
    return snapshots;
  }

  public DataLocks locks() {
    return locks;
  }

  public Disk disk() {
    return disk;
  }

  public Shutdown shutdown() {
    return shutdown;
  }

  /** Completes when the server has its data, and a log if it wants one. */
  public Future<Void> start() {
    if (keepsFiles) {
      return loading
          .atStart()
          .andThen(
              loaded ->
                  startedWithData =
                      server.keyspace().size() > 0 || !server.libraries().sources().isEmpty());
    }
    NoFiles.enforce(server);
    loading.end();
    return Future.succeededFuture();
  }

  /** Where a restart would look for the data. A snapshot needs no rule to have been saved. */
  public Keeping keeping() {
    if (aof.isWanted()) {
      return Keeping.LOG;
    }
    return dump.hasRules() || startedWithData || snapshotsBegun() > 0
        ? Keeping.SNAPSHOT
        : Keeping.NOTHING;
  }

  /** Grows whenever the data of a moment sets out for a file that a restart could load. */
  public long snapshotsBegun() {
    return dump.attempts() + aof.attempts();
  }

  /** Completes when a restart would find the present data: in the log, or else in a snapshot. */
  public Future<Void> makeDurable() {
    if (aof.isWanted()) {
      return aof.sync();
    }
    return snapshots
        .whenIdle()
        .compose(idle -> server.scheduler().betweenCommands())
        .compose(
            free -> {
              if (loading.isUnderWay() || shutdown.hasEnded()) {
                return Future.failedFuture("the server is loading or stopping");
              }
              return snapshots.isBusy() ? makeDurable() : dump.save();
            });
  }

  private void maintain() {
    if (!loading.isUnderWay() && !shutdown.hasEnded()) {
      aof.maintain();
      dump.saveIfDue();
    }
  }

  private void appendOnlyChanged() {
    if (loading.isUnderWay()) {
      throw new ConfigException("it cannot change while the server is loading");
    }
    aof.maintain();
  }

  private void directoryChanged() {
    if (aof.isWanted() || aof.isRewriting() || loading.isUnderWay()) {
      throw new ConfigException(
          "it cannot change while the append-only file is on or data is loading");
    }
  }

  private Future<Void> saveForShutdown(Shutdown.Saving saving) {
    if (loading.isUnderWay() || !keepsFiles) {
      return Future.succeededFuture();
    }
    // The first base of a log is the only copy of the data, and any other snapshot can go.
    if (!aof.isStarting()) {
      snapshots.cancel();
    }
    boolean saves =
        saving == Shutdown.Saving.ALWAYS || (saving == Shutdown.Saving.BY_RULES && dump.hasRules());
    // Neither failure is a reason to skip the other.
    return aof.flush()
        .transform(
            flushed -> {
              Future<Void> saved =
                  saves
                      ? snapshots.whenIdle().compose(idle -> dump.save())
                      : Future.succeededFuture();
              return flushed.failed()
                  ? saved.transform(result -> Future.failedFuture(flushed.cause()))
                  : saved;
            });
  }

  /** Closes the files, and lets go of their locks and threads. */
  public Future<Void> close() {
    loading.cancel();
    snapshots.cancel();
    return Future.join(snapshots.whenIdle(), aof.close())
        .transform(closed -> snapshotThread.run(locks::releaseAll))
        .onFailure(cause -> LOG.warn("Could not remove a lock file: {}.", Disk.describe(cause)))
        .andThen(released -> threads.forEach(DiskThread::stop))
        .otherwiseEmpty();
  }

  /** A thread that ends with the server. */
  public DiskThread thread(String name) {
    DiskThread thread = new DiskThread(name, server.loop());
    threads.add(thread);
    return thread;
  }
}
