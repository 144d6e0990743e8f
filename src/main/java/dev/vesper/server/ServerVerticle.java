package dev.vesper.server;

import dev.vesper.bus.Bus;
import dev.vesper.command.Version;
import dev.vesper.config.Config;
import dev.vesper.config.NetworkSettings;
import dev.vesper.config.PersistenceSettings;
import dev.vesper.config.StartupException;
import dev.vesper.front.Endpoints;
import dev.vesper.front.FrontVerticle;
import dev.vesper.storage.StorageVerticle;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import io.vertx.core.shareddata.LocalMap;
import java.io.IOException;
import java.net.InetAddress;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One whole server. Its deployment completes when the ports are open, while data may still be
 * loading, or fails with a {@link StartupException}. Undeploying it saves as SHUTDOWN does.
 */
public final class ServerVerticle extends VerticleBase {
  private static final Logger LOG = LoggerFactory.getLogger(ServerVerticle.class);

  private final Config config;
  private final InstantSource clock;
  private final Promise<Void> loaded = Promise.promise();
  private final Promise<Void> stopped = Promise.promise();
  private final List<String> claimed = new ArrayList<>();
  private volatile @Nullable StorageVerticle storage;
  private volatile int port;

  public ServerVerticle(Config config, InstantSource clock) {
    this.config = config;
    this.clock = clock;
  }

  public int port() {
    return port;
  }

  /** Completes when the data is loaded. */
  public Future<Void> loaded() {
    return loaded.future();
  }

  /** Completes when the server has stopped. Fails if it could not load, or not save at the end. */
  public Future<Void> stopped() {
    return stopped.future();
  }

  /** Does what SHUTDOWN does. If that fails, the server goes on running. */
  public Future<Void> shutdown() {
    return Objects.requireNonNull(storage, "not started").shutdown().compose(saved -> stopped());
  }

  @Override
  public Future<?> start() {
    return vertx
        .executeBlocking(() -> Endpoints.resolve(config))
        .compose(this::deploy)
        .onFailure(cause -> release());
  }

  private Future<?> deploy(Endpoints endpoints) {
    claim(endpoints);
    port = endpoints.port();
    Bus bus = new Bus(vertx);
    StorageVerticle started = new StorageVerticle(config, clock, bus, port);
    storage = started;
    Future<String> deployed = vertx.deployVerticle(started);
    for (int i = 0; i < config.get(NetworkSettings.IO_THREADS); i++) {
      FrontVerticle front = new FrontVerticle(config, bus, endpoints, i);
      deployed = deployed.compose(id -> vertx.deployVerticle(front));
    }
    return deployed.onSuccess(id -> run(started, endpoints));
  }

  private void run(StorageVerticle started, Endpoints endpoints) {
    LOG.info(
        "Vesper {} (Redis {}) is listening on {}. Java {}, {}, pid {}, data in {}",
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
    started.load().onSuccess(loaded::tryComplete);
    started.ended().onComplete(end -> context.runOnContext(turn -> undeploy()));
  }

  private void undeploy() {
    if (vertx.deploymentIDs().contains(deploymentID())) {
      vertx.undeploy(deploymentID());
    }
  }

  /** Vert.x has undeployed storage and the fronts by now. */
  @Override
  public Future<?> stop() {
    release();
    Throwable cause = storage == null ? null : storage.ended().cause();
    loaded.tryFail(
        cause == null
            ? new StartupException("The server was stopped while it was loading.")
            : cause);
    if (cause == null) {
      stopped.tryComplete();
    } else {
      stopped.tryFail(cause);
    }
    return Future.succeededFuture();
  }

  /** Two servers that start at once in one Vertx would both find the port free, and share it. */
  private void claim(Endpoints endpoints) {
    for (InetAddress host : endpoints.hosts()) {
      String name = host.getHostAddress() + " " + endpoints.port();
      if (claims().putIfAbsent(name, true) != null) {
        throw Endpoints.cannotListen(
            host, endpoints.port(), new IOException("Address already in use"));
      }
      claimed.add(name);
    }
  }

  private void release() {
    claimed.forEach(claims()::remove);
    claimed.clear();
  }

  private LocalMap<String, Boolean> claims() {
    return vertx.sharedData().getLocalMap("vesper.endpoints");
  }
}
