package dev.vesper.persistence;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Flag;
import dev.vesper.command.FunctionLibraries;
import dev.vesper.command.Gate;
import dev.vesper.command.Info;
import dev.vesper.command.ModuleStates;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.check.Gates;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.keyspace.SetAside;
import dev.vesper.keyspace.WriteListener;
import dev.vesper.memory.Ledger;
import dev.vesper.persistence.aof.AppendOnlyFile;
import dev.vesper.persistence.disk.DataLocks;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.persistence.load.Inspection;
import dev.vesper.persistence.load.LoadPlan;
import dev.vesper.persistence.load.Loader;
import dev.vesper.persistence.load.Source;
import dev.vesper.persistence.snapshot.DumpFile;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.rdb.ValueFormats;
import dev.vesper.resp.wire.ErrorCode;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fills the keyspace from files: at the start, for DEBUG, or with a master's snapshot. */
public final class Loading implements WriteListener {
  private static final Logger LOG = LoggerFactory.getLogger(Loading.class);
  private static final Gate LOADING =
      (session, command, args) ->
          command.has(Flag.LOADING) || session.isInternal()
              ? null
              : ErrorCode.LOADING.reply("Redis is loading the dataset in memory");

  private final Config config;
  private final ValueFormats formats;
  private final Keyspace keyspace;
  private final Ledger ledger;
  private final Gates gates;
  private final Scheduler scheduler;
  private final FunctionLibraries libraries;
  private final ModuleStates modules;
  private final DumpFile dump;
  private final AppendOnlyFile aof;
  private final Shutdown shutdown;
  private final Disk disk;
  private final DataLocks locks;
  private final DiskThread inspector;
  private final Supplier<Loader> loaders;
  private @Nullable Loader loader;
  private final List<Runnable> reloadListeners = new ArrayList<>();
  private Runnable onDataLost = () -> {};
  private boolean underWay;

  Loading(
      Config config,
      ValueFormats formats,
      Keyspace keyspace,
      Ledger ledger,
      Gates gates,
      Scheduler scheduler,
      FunctionLibraries libraries,
      ModuleStates modules,
      Persistence persistence,
      DumpFile dump,
      Supplier<Loader> loaders) {
    this.config = config;
    this.formats = formats;
    this.keyspace = keyspace;
    this.ledger = ledger;
    this.gates = gates;
    this.scheduler = scheduler;
    this.libraries = libraries;
    this.modules = modules;
    this.dump = dump;
    this.aof = persistence.aof();
    this.shutdown = persistence.shutdown();
    this.disk = persistence.disk();
    this.locks = persistence.locks();
    this.inspector = persistence.thread("inspect");
    this.loaders = loaders;
    begin();
  }

  /** Whether the keyspace may be partial, so that it must not be saved. */
  public boolean isUnderWay() {
    return underWay;
  }

  /** Runs the action before DEBUG replaces the data with that of a file. */
  public void onReload(Runnable action) {
    reloadListeners.add(action);
  }

  /** Runs the action when a master's snapshot has failed to load, and the old data is gone too. */
  public void onDataLost(Runnable action) {
    onDataLost = action;
  }

  /** A server that wants a log is ready only once it has one. A failure stops the server. */
  Future<Void> atStart() {
    boolean logged = aof.isWanted();
    return load(logged)
        .compose(source -> logged ? openLog(source) : Future.succeededFuture())
        .onSuccess(ready -> end())
        .onFailure(shutdown::fail);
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
    reloadListeners.forEach(Runnable::run);
    begin();
    keyspace.databases().forEach(Database::flush);
    libraries.clear();
    modules.clear();
    return load(fromLog).onSuccess(source -> end()).onFailure(shutdown::fail).mapEmpty();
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
        .run(() -> Inspection.run(snapshot, config, formats, ledger, facts))
        .compose(sound -> scheduler.betweenCommands())
        .compose(
            free -> {
              if (underWay || !stillWanted.getAsBoolean()) {
                return Future.failedFuture("the snapshot is no longer wanted");
              }
              before.run();
              return loadOverOldData(snapshot).map(facts);
            });
  }

  private Future<Source> loadOverOldData(Path snapshot) {
    // The log begins again, from a snapshot of whatever data there is afterwards.
    aof.close();
    begin();
    SetAside oldKeys = keyspace.setAside();
    List<Bytes> oldLibraries = libraries.sources();
    List<RdbRecord.ModuleAux> oldModules = modules.records();
    libraries.clear();
    modules.clear();
    return load(() -> new LoadPlan(Source.MASTER, List.of(snapshot)))
        .onSuccess(source -> oldKeys.discard())
        .onFailure(
            cause -> {
              if (!oldKeys.restore()) {
                LOG.warn("The old data had to make way for the snapshot, so this server is empty.");
                onDataLost.run();
              }
              libraries.clear();
              modules.clear();
              oldLibraries.forEach(libraries::load);
              oldModules.forEach(modules::load);
            })
        .andThen(
            result -> {
              end();
              saveSoon();
            });
  }

  private Future<Source> load(boolean useLog) {
    return load(() -> LoadPlan.choose(config, useLog, locks)).onSuccess(source -> dump.markClean());
  }

  private Future<Source> load(Supplier<LoadPlan> planner) {
    loader = loaders.get();
    return loader.start(planner, disk);
  }

  /** As in Redis, a restart after FLUSHALL or a full sync should not bring the old keys back. */
  @Override
  public void flushedAll() {
    saveSoon();
  }

  private void saveSoon() {
    if (!underWay && dump.hasRules()) {
      dump.schedule();
    }
  }

  boolean keepsExpiredKeys() {
    return loader != null && loader.keepsExpiredKeys();
  }

  void cancel() {
    if (loader != null) {
      loader.cancel();
    }
  }

  private void begin() {
    underWay = true;
    gates.close(LOADING);
  }

  void end() {
    underWay = false;
    modules.loaded();
    gates.open(LOADING);
  }

  void describe(Info.Fields fields) {
    fields.add("loading", underWay).add("async_loading", false);
    if (loader != null) {
      loader.describe(fields);
    }
  }
}
