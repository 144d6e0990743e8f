package dev.vesper.persistence;

import dev.vesper.bus.Bus;
import dev.vesper.command.CommandTable;
import dev.vesper.command.FunctionLibraries;
import dev.vesper.command.Info;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.engine.Engine;
import dev.vesper.engine.Scheduler;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Use;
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
import java.util.function.Supplier;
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

  private final Config config;
  private final Loop loop;
  private final CommandTable commands;
  private final Keyspace keyspace;
  private final Scheduler scheduler;
  private final FunctionLibraries libraries;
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
  private Supplier<DiskThread.Work> lastWork = () -> () -> {};

  /** Wires the files to the engine, and declares their commands. */
  public Persistence(Engine engine, FunctionLibraries libraries, Vertx vertx, Bus bus, Disk disk) {
    this.config = engine.config();
    this.loop = engine.loop();
    this.commands = engine.commands();
    this.keyspace = engine.keyspace();
    this.scheduler = engine.scheduler();
    this.libraries = libraries;
    this.keepsFiles = !ClusterSettings.isGateway(config);
    this.disk = disk;
    this.locks = new DataLocks(disk);
    snapshotThread = thread("snapshot");
    snapshots =
        new Snapshots(
            engine.config(),
            engine.formats(),
            engine.loop(),
            engine.keyspace(),
            engine.ledger(),
            libraries,
            engine.shard().modules(),
            disk,
            snapshotThread);
    dump =
        new DumpFile(
            engine.config(), engine.time(), engine.keyspace(), engine.gates(), snapshots, locks);
    AppendLog log =
        new AppendLog(
            engine.config(),
            engine.loop(),
            engine.effects(),
            engine.pause(),
            engine.ledger().open(Use.LOG),
            thread("log"));
    aof =
        new AppendOnlyFile(
            engine.config(),
            engine.loop(),
            engine.time(),
            engine.effects(),
            engine.gates(),
            snapshots,
            disk,
            locks,
            log,
            thread("log-sync"));
    shutdown =
        new Shutdown(
            engine.config(),
            engine.loop(),
            engine.effects(),
            engine.clients(),
            engine.gates(),
            engine.hold(),
            engine.scheduler(),
            engine.internalClient(),
            this::saveForShutdown);
    loading =
        new Loading(
            engine.config(),
            engine.formats(),
            engine.keyspace(),
            engine.ledger(),
            engine.gates(),
            engine.scheduler(),
            libraries,
            engine.shard().modules(),
            this,
            dump,
            Loader.factory(engine, libraries, vertx, bus));

    engine.shard().barrier().add(log);
    keyspace.keepKeysWhile(loading::keepsExpiredKeys);
    engine.pressure().onLastResort(snapshots::giveUp);
    engine.recovery().onHalt(shutdown::fail);
    engine.info().add(Info.Section.PERSISTENCE, loading::describe);
    engine.info().add(Info.Section.PERSISTENCE, dump::describe);
    engine.info().add(Info.Section.PERSISTENCE, aof::describe);
    new PersistenceCommands(engine.blocked(), loading, snapshots, dump, aof).register(commands);
    new MigrateCommand(vertx, loop, engine.formats()).register(commands);
    shutdown.register(commands);
    if (keepsFiles) {
      engine.housekeeping().add(this::maintain);
      engine.shard().writes().addListener(loading);
      config.onChange(PersistenceSettings.APPENDONLY, this::appendOnlyChanged);
      config.onChange(PersistenceSettings.DIR, this::directoryChanged);
    }
  }

  public Loading loading() {
    return loading;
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
              loaded -> startedWithData = keyspace.size() > 0 || !libraries.sources().isEmpty());
    }
    NoFiles.enforce(config, commands);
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
        .compose(idle -> scheduler.betweenCommands())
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

  /** Sets what is done once a sound log is synced and closed. It is asked for just before. */
  public void afterCleanClose(Supplier<DiskThread.Work> work) {
    lastWork = work;
  }

  /** Closes the files, and lets go of their locks and threads. */
  public Future<Void> close() {
    loading.cancel();
    snapshots.cancel();
    boolean whole = aof.isSound() && aof.hasWrittenAll() && shutdown.ended().succeeded();
    DiskThread.Work last = lastWork.get();
    return Future.join(snapshots.whenIdle(), aof.close())
        .compose(closed -> whole ? snapshotThread.run(last) : Future.succeededFuture())
        .transform(closed -> snapshotThread.run(locks::releaseAll))
        .onFailure(cause -> LOG.warn("Could not remove a lock file: {}.", Disk.describe(cause)))
        .andThen(released -> threads.forEach(DiskThread::stop))
        .otherwiseEmpty();
  }

  /** A thread that ends with the server. */
  public DiskThread thread(String name) {
    DiskThread thread = new DiskThread(name, loop);
    threads.add(thread);
    return thread;
  }
}
