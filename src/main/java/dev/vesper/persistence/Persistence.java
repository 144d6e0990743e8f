package dev.vesper.persistence;

import dev.vesper.bus.Bus;
import dev.vesper.command.CommandException;
import dev.vesper.command.Flag;
import dev.vesper.command.Gate;
import dev.vesper.command.Info;
import dev.vesper.command.Server;
import dev.vesper.config.ClusterSettings;
import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.PersistenceSettings;
import dev.vesper.config.StartupException;
import dev.vesper.keyspace.Database;
import dev.vesper.persistence.aof.AppendLog;
import dev.vesper.persistence.aof.AppendOnlyFile;
import dev.vesper.persistence.disk.DataLocks;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.persistence.load.Inspection;
import dev.vesper.persistence.load.LoadPlan;
import dev.vesper.persistence.load.Loader;
import dev.vesper.persistence.load.Source;
import dev.vesper.persistence.snapshot.DumpFile;
import dev.vesper.persistence.snapshot.Snapshots;
import dev.vesper.type.Bytes;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.lang.ref.SoftReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A server's data on the disk, from its load to its last save. */
public final class Persistence {
  private static final Logger LOG = LoggerFactory.getLogger(Persistence.class);
  private static final Gate LOADING =
      (session, command, args) ->
          command.has(Flag.LOADING) || session.isInternal()
              ? null
              : "LOADING Redis is loading the dataset in memory";

  private static final String GATEWAY = "a gateway holds no data";

  private final Server server;
  private final Vertx vertx;
  private final Bus bus;
  private final Disk disk;
  private final DataLocks locks;
  private final List<DiskThread> threads = new ArrayList<>();
  private final DiskThread snapshotThread;
  private final DiskThread inspector;
  private final Snapshots snapshots;
  private final DumpFile dump;
  private final AppendOnlyFile aof;
  private final Shutdown shutdown;

  private @Nullable Loader loader;
  private Runnable beforeReload = () -> {};

  /** Whether the keyspace may be partial, so that it must not be saved. */
  private boolean loading;

  public Persistence(Server server, Vertx vertx, Bus bus, Disk disk) {
    this.server = server;
    this.vertx = vertx;
    this.bus = bus;
    this.disk = disk;
    this.locks = new DataLocks(disk);
    server.info().add(Info.Section.PERSISTENCE, this::describe);
    snapshotThread = thread("snapshot");
    inspector = thread("inspect");
    snapshots = new Snapshots(server, disk, snapshotThread);
    dump = new DumpFile(server, snapshots, locks);
    aof = new AppendOnlyFile(server, snapshots, disk, locks, thread("log"), thread("log-sync"));
    shutdown = new Shutdown(server, this::saveForShutdown);
    setLoading(true);

    new PersistenceCommands(this, snapshots, dump, aof).register(server.commands());
    new MigrateCommand(vertx).register(server.commands());
    shutdown.register(server.commands());
    server.housekeeping().add(this::maintain);
    server.config().onChange(PersistenceSettings.APPENDONLY, this::appendOnlyChanged);
    server.config().onChange(PersistenceSettings.DIR, this::directoryChanged);
    server.onFlushAll(this::saveSoon);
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

  /** Sets what to do before DEBUG replaces the data with that of a file. */
  public void onReload(Runnable action) {
    beforeReload = action;
  }

  public Shutdown shutdown() {
    return shutdown;
  }

  /** Loads at the start. A server that wants a log is ready only once it has one. */
  public Future<Void> start() {
    if (ClusterSettings.isGateway(server.config())) {
      keepNoFiles();
      return Future.succeededFuture();
    }
    boolean logged = aof.isWanted();
    return load(logged)
        .compose(source -> logged ? openLog(source) : Future.succeededFuture())
        .onSuccess(ready -> setLoading(false))
        .onFailure(shutdown::fail);
  }

  /** A gateway's empty keyspace must never replace a file that it finds in its directory. */
  private void keepNoFiles() {
    Config config = server.config();
    config.assign(PersistenceSettings.SAVE, List.of());
    config.assign(PersistenceSettings.APPENDONLY, false);
    Runnable refuse =
        () -> {
          if (dump.hasRules()) {
            throw new ConfigException(GATEWAY);
          }
        };
    config.onChange(PersistenceSettings.SAVE, refuse);
    for (String name :
        List.of(
            "save", "bgsave", "bgrewriteaof", "debug|reload", "debug|loadaof", "sync", "psync")) {
      server
          .commands()
          .override(
              name,
              call -> {
                throw CommandException.error(GATEWAY);
              });
    }
    setLoading(false);
  }

  /** Completes when the log, if there is one, has all writes so far, durably. */
  public Future<Void> syncLog() {
    return aof.isWanted() ? aof.flush() : Future.succeededFuture();
  }

  /** Completes when a restart would find the present data, if the settings keep any. */
  public Future<Void> makeDurable() {
    if (aof.isWanted() || !dump.hasRules()) {
      return syncLog();
    }
    return snapshots
        .whenIdle()
        .compose(idle -> betweenCommands())
        .compose(free -> snapshots.isBusy() ? makeDurable() : dump.save());
  }

  private Future<Void> betweenCommands() {
    return Future.future(free -> server.scheduler().betweenCommands(free::complete));
  }

  private Future<Void> openLog(Source source) {
    Future<Void> opened = source == Source.MANIFEST ? aof.resume() : aof.rewrite();
    return opened.recover(
        cause ->
            Future.failedFuture(
                new StartupException(
                    "Cannot open the append-only file: " + Disk.describe(cause) + ".", cause)));
  }

  /** Replaces the keyspace with what the log or the snapshot holds. A failure stops the server. */
  Future<Void> reload(boolean fromLog) {
    beforeReload.run();
    setLoading(true);
    server.keyspace().databases().forEach(Database::flush);
    server.libraries().clear();
    return load(fromLog)
        .onSuccess(source -> setLoading(false))
        .onFailure(shutdown::fail)
        .mapEmpty();
  }

  /**
   * Replaces the data with a master's snapshot, and returns its auxiliary fields. The file is read
   * through first, so a broken one changes nothing. The old data is also held, as long as the heap
   * can spare it, against what only a load can find.
   */
  public Future<Map<String, String>> replaceData(
      Path snapshot, BooleanSupplier stillWanted, Runnable before) {
    Map<String, String> facts = new HashMap<>();
    return inspector
        .run(() -> Inspection.run(snapshot, server.config(), facts))
        .compose(sound -> betweenCommands())
        .compose(
            free -> {
              if (loading || !stillWanted.getAsBoolean()) {
                return Future.failedFuture("the snapshot is no longer wanted");
              }
              before.run();
              return loadOverOldData(snapshot).map(facts);
            });
  }

  private Future<Source> loadOverOldData(Path snapshot) {
    // The log begins again, from a snapshot of whatever data there is afterwards.
    aof.close();
    setLoading(true);
    SoftReference<Runnable> oldKeys = new SoftReference<>(server.keyspace().setAside());
    List<Bytes> oldLibraries = server.libraries().sources();
    server.libraries().clear();
    return load(() -> new LoadPlan(Source.MASTER, List.of(snapshot)))
        .onFailure(
            cause -> {
              Objects.requireNonNullElse(oldKeys.get(), server.keyspace()::setAside).run();
              server.libraries().clear();
              oldLibraries.forEach(server.libraries()::load);
            })
        .andThen(
            result -> {
              setLoading(false);
              saveSoon();
            });
  }

  private Future<Source> load(boolean useLog) {
    return load(() -> LoadPlan.choose(server.config(), useLog, locks))
        .onSuccess(source -> dump.markClean());
  }

  private Future<Source> load(Supplier<LoadPlan> planner) {
    loader = new Loader(server, vertx, bus);
    return loader.start(planner, disk);
  }

  public boolean isLoading() {
    return loading;
  }

  private void setLoading(boolean on) {
    loading = on;
    if (on) {
      server.dispatcher().close(LOADING);
    } else {
      server.dispatcher().open(LOADING);
    }
  }

  private void maintain() {
    if (!loading && !shutdown.hasEnded()) {
      aof.maintain();
      dump.saveIfDue();
    }
  }

  private void appendOnlyChanged() {
    if (loading) {
      throw new ConfigException("it cannot change while the server is loading");
    } else if (aof.isWanted() && ClusterSettings.isGateway(server.config())) {
      throw new ConfigException(GATEWAY);
    }
    aof.maintain();
  }

  private void directoryChanged() {
    if (aof.isWanted() || aof.isRewriting() || loading) {
      throw new ConfigException(
          "it cannot change while the append-only file is on or data is loading");
    }
  }

  /** As in Redis, a restart after FLUSHALL or a full sync should not bring the old keys back. */
  private void saveSoon() {
    if (!loading && dump.hasRules()) {
      dump.schedule();
    }
  }

  private Future<Void> saveForShutdown(Shutdown.Saving saving) {
    if (loading || ClusterSettings.isGateway(server.config())) {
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
    if (loader != null) {
      loader.cancel();
    }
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

  private void describe(Info.Fields fields) {
    fields.add("loading", loading).add("async_loading", false);
    if (loader != null) {
      loader.describe(fields);
    }
  }
}
