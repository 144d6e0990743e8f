package dev.vesper.persistence;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Flag;
import dev.vesper.command.Gate;
import dev.vesper.command.Info;
import dev.vesper.config.StartupException;
import dev.vesper.engine.Server;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.SetAside;
import dev.vesper.persistence.aof.AppendOnlyFile;
import dev.vesper.persistence.disk.DataLocks;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.persistence.load.Inspection;
import dev.vesper.persistence.load.LoadPlan;
import dev.vesper.persistence.load.Loader;
import dev.vesper.persistence.load.Source;
import dev.vesper.persistence.snapshot.DumpFile;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Fills the keyspace from files: at the start, for DEBUG, or with a master's snapshot. */
public final class Loading {
  private static final Gate LOADING =
      (session, command, args) ->
          command.has(Flag.LOADING) || session.isInternal()
              ? null
              : "LOADING Redis is loading the dataset in memory";

  private final Server server;
  private final DumpFile dump;
  private final AppendOnlyFile aof;
  private final Shutdown shutdown;
  private final Disk disk;
  private final DataLocks locks;
  private final DiskThread inspector;
  private final Supplier<Loader> loaders;
  private @Nullable Loader loader;
  private Runnable beforeReload = () -> {};
  private boolean underWay;

  Loading(Server server, Persistence persistence, DumpFile dump, Supplier<Loader> loaders) {
    this.server = server;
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

  /** Sets what to do before DEBUG replaces the data with that of a file. */
  public void onReload(Runnable action) {
    beforeReload = action;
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
    beforeReload.run();
    begin();
    server.keyspace().databases().forEach(Database::flush);
    server.libraries().clear();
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
        .run(
            () ->
                Inspection.run(
                    snapshot, server.config(), server.types().formats(), server.ledger(), facts))
        .compose(sound -> server.scheduler().betweenCommands())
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
    SetAside oldKeys = server.keyspace().setAside();
    List<Bytes> oldLibraries = server.libraries().sources();
    server.libraries().clear();
    return load(() -> new LoadPlan(Source.MASTER, List.of(snapshot)))
        .onSuccess(source -> oldKeys.discard())
        .onFailure(
            cause -> {
              oldKeys.restore();
              server.libraries().clear();
              oldLibraries.forEach(server.libraries()::load);
            })
        .andThen(
            result -> {
              end();
              saveSoon();
            });
  }

  private Future<Source> load(boolean useLog) {
    return load(() -> LoadPlan.choose(server.config(), useLog, locks))
        .onSuccess(source -> dump.markClean());
  }

  private Future<Source> load(Supplier<LoadPlan> planner) {
    loader = loaders.get();
    return loader.start(planner, disk);
  }

  /** As in Redis, a restart after FLUSHALL or a full sync should not bring the old keys back. */
  void saveSoon() {
    if (!underWay && dump.hasRules()) {
      dump.schedule();
    }
  }

  void cancel() {
    if (loader != null) {
      loader.cancel();
    }
  }

  private void begin() {
    underWay = true;
    server.dispatcher().close(LOADING);
  }

  void end() {
    underWay = false;
    server.dispatcher().open(LOADING);
  }

  void describe(Info.Fields fields) {
    fields.add("loading", underWay).add("async_loading", false);
    if (loader != null) {
      loader.describe(fields);
    }
  }
}
