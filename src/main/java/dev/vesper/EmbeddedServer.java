package dev.vesper;

import dev.vesper.cluster.Admission;
import dev.vesper.cluster.hazelcast.ClusteredVertx;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.source.Layers;
import dev.vesper.embedded.ClassPath;
import dev.vesper.embedded.Controlled;
import dev.vesper.embedded.Controls;
import dev.vesper.embedded.ScratchDisk;
import dev.vesper.front.Endpoints;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.server.OwnVertx;
import dev.vesper.server.ServerVerticle;
import dev.vesper.storage.Extensions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A {@link Vesper}. Its start and its close are plain blocking code, run by {@link SideThread}. */
final class EmbeddedServer implements Vesper, Controlled {
  /** What a builder held when it was told to start. */
  record Plan(
      @Nullable Path configFile,
      List<Map.Entry<String, String>> settings,
      @Nullable Vertx vertx,
      @Nullable InstantSource clock,
      boolean singleNode,
      boolean recordsCommands) {}

  private record Running(Vertx vertx, Config config, ServerVerticle verticle, Controls controls) {}

  private static final List<Map.Entry<String, String>> DEFAULTS =
      List.of(Map.entry("port", "0"), Map.entry("save", ""), Map.entry("busy-poll-usec", "0"));

  private static final List<Map.Entry<String, String>> SINGLE_NODE =
      List.of(
          Map.entry(ClusterSettings.ENABLED.name(), "yes"),
          Map.entry(ClusterSettings.BIND.name(), ""),
          Map.entry(ClusterSettings.ANNOUNCE_IP.name(), "127.0.0.1"));

  private static final int ATTEMPTS = 5;

  private final boolean ownsVertx;
  private final ServerTime ownTime = new ServerTime();
  private final InstantSource clock;
  private final ScratchDisk scratch = new ScratchDisk();
  private final Runnable onClockMoved = this::catchUp;

  // Written before the server is handed out.
  private int port;
  private String uri = "";

  /** Null once closed, so that whoever still holds this object does not hold the data. */
  private volatile @Nullable Running running;

  private @Nullable String deployment;
  private @Nullable Throwable unsaved;

  private EmbeddedServer(Plan plan) {
    ownsVertx = plan.vertx() == null;
    clock = Objects.requireNonNullElse(plan.clock(), ownTime);
  }

  /** A free port is found before it is opened, and another socket may take it in between. */
  static Vesper start(Plan plan) {
    List<Map.Entry<String, String>> defaults =
        plan.singleNode()
            ? Stream.concat(DEFAULTS.stream(), SINGLE_NODE.stream()).toList()
            : DEFAULTS;
    for (int attempt = 1; ; attempt++) {
      Config config =
          Layers.merge(
              Extensions.builtIn().settings(), defaults, plan.configFile(), plan.settings());
      if (plan.singleNode()
          && !(config.get(ClusterSettings.ENABLED) && Admission.isAlone(config))) {
        throw new IllegalStateException(
            "singleNodeCluster() does not go with cluster-enabled no, cluster-bind, cluster-seeds, cluster-shards or cluster-role.");
      }
      ClassPath.check(config);
      try {
        return start(plan, config);
      } catch (IllegalStateException e) {
        if (attempt == ATTEMPTS
            || config.get(NetworkSettings.PORT) != 0
            || !Disk.describe(e).contains("Address already in use")) {
          throw e;
        }
      }
    }
  }

  private static Vesper start(Plan plan, Config config) {
    EmbeddedServer server = new EmbeddedServer(plan);
    Disk disk = server.scratch.diskFor(config);
    Vertx given = plan.vertx();
    Vertx vertx = given == null ? createVertx(config) : given;
    ServerVerticle verticle = new ServerVerticle(config, server.clock, disk);
    Running running = new Running(vertx, config, verticle, new Controls(verticle));
    server.running = running;
    try {
      server.deploy(running, plan);
    } catch (RuntimeException | Error e) {
      server.release();
      throw e;
    }
    return server;
  }

  /** With Java's own sockets, as a native transport is unpacked to a file and never unloaded. */
  private static Vertx createVertx(Config config) {
    VertxOptions options =
        OwnVertx.tune(new VertxOptions(), config.get(NetworkSettings.IO_THREADS));
    return config.get(ClusterSettings.ENABLED) && !Admission.isAlone(config)
        ? SideThread.join(ClusteredVertx.start(options, config))
        : Vertx.vertx(options);
  }

  private synchronized void deploy(Running started, Plan plan) {
    ServerVerticle verticle = started.verticle();
    deployment = SideThread.join(started.vertx().deployVerticle(verticle));
    SideThread.join(verticle.loaded());
    Endpoints endpoints = verticle.endpoints();
    port = endpoints.port() == 0 ? endpoints.tlsPort() : endpoints.port();
    uri = endpoints.uri();
    if (plan.singleNode()) {
      started.controls().awaitAllSlots();
    }
    if (plan.recordsCommands()) {
      started.controls().recordCommands();
    }
    if (plan.clock() != null) {
      started.controls().allowForStandstill();
    }
    if (clock instanceof ManualClock manual) {
      manual.servers().add(onClockMoved);
    }
    // After a client's SHUTDOWN, the threads must not keep the JVM alive.
    verticle
        .stopped()
        .onComplete(
            stopped -> {
              if (running != null) {
                new Thread(this::release, "vesper-close").start();
              }
            });
  }

  private void catchUp() {
    Running now = running;
    if (now != null) {
      now.controls().catchUp();
    }
  }

  @Override
  public int port() {
    return port;
  }

  @Override
  public String uri() {
    return uri;
  }

  @Override
  public InstantSource holdClock() {
    if (!(clock instanceof ServerTime)) {
      return clock;
    }
    controls().allowForStandstill();
    return ownTime.hold(onClockMoved);
  }

  @Override
  public boolean isClockHeld() {
    return ownTime.isHeld();
  }

  @Override
  public void resumeClock() {
    ownTime.resume();
  }

  @Override
  public Controls controls() {
    Running now = running;
    if (now == null) {
      throw new IllegalStateException("The server has stopped.");
    }
    return now.controls();
  }

  @Override
  public void close() {
    SideThread.await("close", this::stop);
  }

  @Override
  public Future<Void> closeAsync() {
    return SideThread.run("close", this::stop).mapEmpty();
  }

  /** A failure to save is reported once. */
  private synchronized Vesper stop() {
    release();
    Throwable failure = unsaved;
    unsaved = null;
    if (failure != null) {
      throw new IllegalStateException(Disk.describe(failure), failure);
    }
    return this;
  }

  private synchronized void release() {
    Running last = running;
    if (last == null) {
      return;
    }
    running = null;
    if (clock instanceof ManualClock manual) {
      manual.servers().remove(onClockMoved);
    }
    Vertx vertx = last.vertx();
    String id = deployment;
    if (id != null) {
      // The application may have closed its Vertx, or be doing so.
      if (!last.verticle().storage().isUndeploying()) {
        SideThread.join(vertx.undeploy(id).otherwiseEmpty());
      }
      SideThread.join(last.verticle().stopped().otherwiseEmpty());
      unsaved = ScratchDisk.keepsData(last.config()) ? last.verticle().stopped().cause() : null;
    }
    if (ownsVertx) {
      SideThread.join(vertx.close().otherwiseEmpty());
    }
    scratch.remove();
  }

  @Override
  public String toString() {
    return "Vesper at " + uri;
  }
}
