package dev.vesper.storage;

import dev.vesper.bus.Bus;
import dev.vesper.cluster.Cluster;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.engine.Engine;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Ledger;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.Shutdown;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.replication.Replication;
import dev.vesper.replication.ShardReplication;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.time.InstantSource;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds the keyspace, and runs the commands that come over the event bus. */
public final class StorageVerticle extends VerticleBase {
  private record Running(
      Core core,
      SettingFiles files,
      VertxLoop loop,
      Persistence persistence,
      @Nullable Cluster cluster) {
    Future<Void> join() {
      return cluster == null ? Future.succeededFuture() : cluster.start();
    }

    Future<Void> close() {
      return cluster == null
          ? persistence.close()
          : cluster.close().transform(left -> persistence.close());
    }

    void loaded() {
      if (cluster != null) {
        cluster.loaded();
      }
    }
  }

  private final Config config;
  private final Extensions extensions;
  private final InstantSource clock;
  private final Disk disk;
  private final Bus bus;
  private final int port;
  private final Cluster.@Nullable Seat seat;
  private final Future<?> serverStopped;
  private volatile @Nullable Running running;
  private volatile boolean undeploying;

  /** An undeployment asks for a shutdown, and waits until the whole server has stopped. */
  public StorageVerticle(
      Config config,
      Extensions extensions,
      InstantSource clock,
      Disk disk,
      Bus bus,
      int port,
      Cluster.@Nullable Seat seat,
      Future<?> serverStopped) {
    this.seat = seat;
    this.serverStopped = serverStopped;
    this.config = config;
    this.extensions = extensions;
    this.clock = clock;
    this.disk = disk;
    this.bus = bus;
    this.port = port;
  }

  @Override
  public Future<?> start() {
    VertxLoop loop = new VertxLoop(context);
    Core core = Core.create(config, extensions, clock, loop, Budget.JVM, port);
    Engine engine = core.engine();
    loop.onFailure(
        cause -> {
          engine.recovery().inBackground(cause);
          engine.scheduler().turn();
        });
    Persistence persistence =
        new Persistence(engine, core.scripting().libraries(), vertx, bus, disk);
    Replication replication = new Replication(engine, vertx, persistence, port);
    SettingFiles files =
        new SettingFiles(engine.config(), engine.loop(), engine.commands(), core.access(), disk);
    Cluster cluster =
        seat == null
            ? null
            : new Cluster(
                engine,
                core.scripting(),
                vertx,
                bus,
                persistence,
                new ShardReplication(replication),
                core.access(),
                (client, replies) -> ClientConnections.output(engine, client, replies),
                seat);
    running = new Running(core, files, loop, persistence, cluster);
    ClientConnections connections =
        ClientConnections.create(engine, front -> bus.sender(front, context));
    return files
        .start()
        .compose(done -> running().join())
        .onSuccess(done -> engine.housekeeping().start())
        .compose(done -> bus.listen(bus.storageAddress(), connections::receive))
        .onFailure(cause -> engine.ledger().close());
  }

  public Ledger ledger() {
    return running().core().engine().ledger();
  }

  /** Loads the data. Until this completes, commands on data are refused. */
  public Future<Void> load() {
    return onStorageThread(
        () -> running().persistence().start().onSuccess(done -> running().loaded()));
  }

  /** Saves as SHUTDOWN does. If that fails, the server goes on. */
  public Future<Void> shutdown() {
    return ended().isComplete()
        ? Future.succeededFuture()
        : onStorageThread(running().persistence().shutdown()::request);
  }

  /** Completes when the server takes no more commands. Fails if data was not loaded or saved. */
  public Future<Void> ended() {
    return running().persistence().shutdown().ended();
  }

  /** The fields of all of INFO's sections. */
  public Future<Info.Fields> info() {
    return Future.future(
        done ->
            context.runOnContext(turn -> done.complete(running().core().engine().info().read())));
  }

  /** Runs the action on the storage thread. Any thread may call this. */
  public Future<Void> with(Function<Core, Future<Void>> action) {
    return onStorageThread(() -> Future.succeededFuture(running().core()).compose(action));
  }

  /** Lets go of the files and threads of a server that has {@link #ended()}. */
  public Future<Void> close() {
    running().files().close();
    return onStorageThread(
        () ->
            running()
                .close()
                .andThen(done -> running().loop().stop())
                .andThen(done -> running().core().engine().keyspace().close())
                .andThen(done -> running().core().engine().clients().sessions().close())
                .andThen(done -> ledger().close()));
  }

  public boolean isUndeploying() {
    return undeploying;
  }

  @Override
  public Future<?> stop() {
    undeploying = true;
    Shutdown shutdown = running().persistence().shutdown();
    shutdown.request().onFailure(shutdown::fail);
    return serverStopped.otherwiseEmpty();
  }

  private Running running() {
    return Objects.requireNonNull(running, "not started");
  }

  private Future<Void> onStorageThread(Supplier<Future<Void>> action) {
    return Future.future(done -> context.runOnContext(turn -> action.get().onComplete(done)));
  }
}
