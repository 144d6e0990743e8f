package dev.vesper.storage;

import dev.vesper.admin.acl.AccessControl;
import dev.vesper.admin.monitoring.Monitoring;
import dev.vesper.admin.server.ServerInfo;
import dev.vesper.admin.tracking.TrackingCommands;
import dev.vesper.bus.Bus;
import dev.vesper.cluster.Cluster;
import dev.vesper.command.DataTypes;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.engine.Server;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Ledger;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.Shutdown;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.replication.Replication;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds the keyspace, and runs the commands that come over the event bus. */
public final class StorageVerticle extends VerticleBase {
  private record Running(
      Server server,
      SettingFiles files,
      VertxLoop loop,
      Persistence persistence,
      @Nullable Cluster cluster) {
    Future<Void> join() {
      return cluster == null ? Future.succeededFuture() : cluster.start();
    }

    void loaded() {
      if (cluster != null) {
        cluster.loaded();
      }
    }
  }

  private final Config config;
  private final DataTypes types;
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
      DataTypes types,
      InstantSource clock,
      Disk disk,
      Bus bus,
      int port,
      Cluster.@Nullable Seat seat,
      Future<?> serverStopped) {
    this.seat = seat;
    this.serverStopped = serverStopped;
    this.config = config;
    this.types = types;
    this.clock = clock;
    this.disk = disk;
    this.bus = bus;
    this.port = port;
  }

  @Override
  public Future<?> start() {
    VertxLoop loop = new VertxLoop(context);
    Server server = new Server(config, types, clock, loop, Budget.JVM);
    Extensions.register(server);
    ServerInfo.register(server, port);
    Monitoring.register(server);
    TrackingCommands.register(server);
    Persistence persistence = new Persistence(server, vertx, bus, disk);
    server.recovery().onHalt(persistence.shutdown()::fail);
    loop.onFailure(
        cause -> {
          server.recovery().inBackground(cause);
          server.scheduler().turn();
        });
    new Replication(server, vertx, persistence, port);
    AccessControl access = new AccessControl(server);
    SettingFiles files = new SettingFiles(server, access, disk);
    Cluster cluster =
        seat == null
            ? null
            : new Cluster(
                server,
                vertx,
                bus,
                persistence,
                access,
                (client, replies) -> new ClientOutput(server, replies, persistence.log(), client),
                seat);
    running = new Running(server, files, loop, persistence, cluster);
    ClientConnections links =
        new ClientConnections(server, front -> bus.sender(front, context), persistence.log());
    return files
        .start()
        .compose(done -> running().join())
        .onSuccess(done -> server.housekeeping().start())
        .compose(done -> bus.listen(bus.storageAddress(), links::receive))
        .onFailure(cause -> server.ledger().close());
  }

  public Ledger ledger() {
    return running().server().ledger();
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

  /** The text of INFO with every section. */
  public Future<String> info() {
    return Future.future(
        done ->
            context.runOnContext(
                turn ->
                    done.complete(
                        running().server().info().render(EnumSet.allOf(Info.Section.class)))));
  }

  /** Runs the action on the storage thread. Any thread may call this. */
  public Future<Void> with(Function<Server, Future<Void>> action) {
    return onStorageThread(() -> Future.succeededFuture(running().server()).compose(action));
  }

  /** Lets go of the files and threads of a server that has {@link #ended()}. */
  public Future<Void> close() {
    running().files().close();
    return onStorageThread(
        () ->
            running()
                .persistence()
                .close()
                .andThen(done -> running().loop().stop())
                .andThen(done -> running().server().keyspace().close())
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
