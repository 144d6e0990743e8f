package dev.vesper.server;

import dev.vesper.bus.Bus;
import dev.vesper.cluster.Admission;
import dev.vesper.cluster.Cluster;
import dev.vesper.command.Version;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.settings.OpenFiles;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.front.AcceptLimit;
import dev.vesper.front.Certificates;
import dev.vesper.front.Endpoints;
import dev.vesper.front.Families;
import dev.vesper.front.FrontVerticle;
import dev.vesper.front.Ports;
import dev.vesper.memory.OffHeap;
import dev.vesper.memory.SpareArrays;
import dev.vesper.monitoring.HttpVerticle;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.storage.Extensions;
import dev.vesper.storage.StorageVerticle;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.shareddata.LocalMap;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One whole server. Its deployment completes when the ports are open, while data may still be
 * loading, or fails with a {@link StartupException}. Undeploying it saves as SHUTDOWN does.
 */
public final class ServerVerticle extends VerticleBase {
  private static final Logger LOG = LoggerFactory.getLogger(ServerVerticle.class);

  /** A short load ends before the ports open, so that a small server never answers LOADING. */
  private static final long HEAD_START_MILLIS = 500;

  /** What takes name lookups and files to learn. */
  private record Prepared(
      Endpoints endpoints, Certificates certificates, Ports ports, Cluster.@Nullable Seat seat) {}

  private final Config config;
  private final Extensions extensions;
  private final InstantSource clock;
  private final Disk disk;
  private final Promise<Void> loaded = Promise.promise();
  private final Promise<Void> stopped = Promise.promise();
  private final List<FrontVerticle> fronts = new ArrayList<>();
  private final List<Ports.Listener> listeners = new ArrayList<>();
  private final Queue<String> claimed = new ConcurrentLinkedQueue<>();
  private volatile @Nullable StorageVerticle storage;
  private volatile @Nullable Rebinding opened;
  private @Nullable HttpVerticle http;

  public ServerVerticle(Config config, InstantSource clock) {
    this(config, clock, new Disk());
  }

  public ServerVerticle(Config config, InstantSource clock, Disk disk) {
    this(config, Extensions.builtIn(), clock, disk);
  }

  public ServerVerticle(Config config, Extensions extensions, InstantSource clock, Disk disk) {
    this.extensions = extensions;
    this.disk = disk;
    this.config = config;
    this.clock = clock;
  }

  public int port() {
    return endpoints().port();
  }

  public Endpoints endpoints() {
    return Objects.requireNonNull(opened, "not started").current();
  }

  public StorageVerticle storage() {
    return Objects.requireNonNull(storage, "not started");
  }

  /** Completes when the data is loaded. */
  public Future<Void> loaded() {
    return loaded.future();
  }

  /**
   * Completes when ports and files are closed. Fails if it could not load, or not save at the end.
   */
  public Future<Void> stopped() {
    return stopped.future();
  }

  /** Whether an event loop has ended while the server still takes commands. Any thread may ask. */
  public boolean hasLostAThread() {
    for (EventExecutor loop : ((VertxInternal) vertx).eventLoopGroup()) {
      if (loop.isShuttingDown()) {
        return !storage().ended().isComplete();
      }
    }
    return false;
  }

  /** Does what SHUTDOWN does. If that fails, the server goes on running. */
  public Future<Void> shutdown() {
    return storage().shutdown().compose(saved -> stopped());
  }

  @Override
  public Future<?> start() {
    return vertx.executeBlocking(this::prepare).compose(this::deploy).onFailure(cause -> release());
  }

  private Prepared prepare() {
    Admission.Stored stored =
        config.get(ClusterSettings.ENABLED) ? Admission.admit(config, vertx) : null;
    Endpoints endpoints =
        Endpoints.resolve(
            config, stored == null ? 0 : stored.file().directPort(), Families.of(vertx));
    return new Prepared(
        endpoints,
        new Certificates(config),
        new Ports(new AcceptLimit(OpenFiles.enforce(config)::sockets), endpoints.families()),
        stored == null ? null : new Cluster.Seat(stored, endpoints.directPort()));
  }

  private Future<?> deploy(Prepared prepared) {
    Endpoints endpoints = prepared.endpoints();
    claim(endpoints);
    opened = new Rebinding(vertx, config, listeners, endpoints, this::release);
    Bus bus = new Bus(vertx);
    StorageVerticle starting =
        new StorageVerticle(
            config, extensions, clock, disk, bus, port(), prepared.seat(), stopped());
    logBanner(endpoints);
    return vertx.deployVerticle(starting).compose(id -> run(starting, bus, endpoints, prepared));
  }

  private Future<?> run(StorageVerticle started, Bus bus, Endpoints endpoints, Prepared prepared) {
    storage = started;
    // Verticles get event loops in turn, so the fronts come before the loader can take one.
    Promise<Void> mayOpen = Promise.promise();
    Promise<Void> allOpen = Promise.promise();
    List<Future<String>> deployed = new ArrayList<>();
    for (int i = 0; i < config.get(NetworkSettings.IO_THREADS); i++) {
      FrontVerticle front =
          new FrontVerticle(
              config,
              bus,
              started.ledger(),
              endpoints,
              prepared.certificates(),
              prepared.ports(),
              i,
              mayOpen.future(),
              stopped());
      fronts.add(front);
      listeners.add(front);
      deployed.add(vertx.deployVerticle(front));
    }
    if (endpoints.httpPort() != 0) {
      http =
          new HttpVerticle(
              endpoints,
              prepared.ports(),
              () -> allOpen.future().compose(open -> started.info()),
              stopped());
      listeners.add(http);
      deployed.add(vertx.deployVerticle(http));
    }
    Future<Void> load = started.load().onComplete(done -> mayOpen.tryComplete(), mayOpen::tryFail);
    vertx.setTimer(HEAD_START_MILLIS, timer -> mayOpen.tryComplete());
    started.ended().onComplete(end -> close(started, bus, prepared.ports()));
    return Future.join(deployed)
        .onSuccess(
            open -> {
              allOpen.complete();
              fronts.forEach(FrontVerticle::serve);
              load.onSuccess(done -> ready());
            });
  }

  private void ready() {
    LOG.info("Ready to accept connections.");
    loaded.tryComplete();
  }

  private void logBanner(Endpoints endpoints) {
    LOG.info(
        "Vesper {} (Redis {}) starts on {}. Java {}, {}, pid {}, data in {}",
        Version.VESPER,
        Version.REDIS,
        String.join(" and ", endpoints.names()),
        Runtime.version().feature(),
        vertx.isNativeTransportEnabled() ? "epoll" : "NIO",
        ProcessHandle.current().pid(),
        config.get(PersistenceSettings.DIR));
    if (!config.meaningless().isEmpty()) {
      LOG.info(
          "These Redis settings have no effect here: {}", String.join(", ", config.meaningless()));
    }
  }

  /** Undeploying is left to whoever deployed, as two undeployments at once fail each other. */
  private void close(StorageVerticle ended, Bus bus, Ports ports) {
    Future<Void> httpClosed = http == null ? Future.succeededFuture() : http.close();
    ended
        .close()
        .andThen(closed -> bus.close())
        .transform(closed -> httpClosed)
        .transform(closed -> ports.close())
        .transform(closed -> Future.join(fronts.stream().map(FrontVerticle::close).toList()))
        .onComplete(closed -> finish(ended.ended().cause()));
  }

  private void finish(@Nullable Throwable cause) {
    release();
    OffHeap.JVM.trim();
    SpareArrays.JVM.clear();
    loaded.tryFail(
        cause == null
            ? new StartupException("The server was stopped while it was loading.")
            : cause);
    if (cause == null) {
      stopped.tryComplete();
    } else {
      stopped.tryFail(cause);
    }
  }

  /** Two servers that start at once in one Vertx would both find the port free, and share it. */
  private void claim(Endpoints endpoints) {
    for (int each : List.of(endpoints.port(), endpoints.tlsPort(), endpoints.httpPort())) {
      for (InetSocketAddress address : endpoints.addresses(each)) {
        String name = address.getAddress().getHostAddress() + " " + each;
        if (claims().putIfAbsent(name, true) != null) {
          throw Endpoints.cannotListen(
              address.getAddress(), each, new IOException("Address already in use"));
        }
        claimed.add(name);
      }
    }
  }

  private void release() {
    for (String name = claimed.poll(); name != null; name = claimed.poll()) {
      claims().remove(name);
    }
  }

  private LocalMap<String, Boolean> claims() {
    return vertx.sharedData().getLocalMap("vesper.endpoints");
  }
}
