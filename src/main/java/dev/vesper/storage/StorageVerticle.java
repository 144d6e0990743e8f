package dev.vesper.storage;

import dev.vesper.bus.Bus;
import dev.vesper.command.Server;
import dev.vesper.command.server.ServerInfo;
import dev.vesper.config.Config;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import java.time.InstantSource;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Holds the keyspace, and runs the commands that come over the event bus. */
public final class StorageVerticle extends VerticleBase {
  private final Config config;
  private final InstantSource clock;
  private final Bus bus;
  private final int port;
  private final Promise<Void> loaded = Promise.promise();
  private final Promise<Void> ended = Promise.promise();
  private @Nullable VertxLoop loop;

  public StorageVerticle(Config config, InstantSource clock, Bus bus, int port) {
    this.config = config;
    this.clock = clock;
    this.bus = bus;
    this.port = port;
  }

  @Override
  public Future<?> start() {
    loop = new VertxLoop(context);
    Server server = new Server(config, clock, loop);
    Families.register(server.commands());
    ServerInfo.register(server, port);
    server
        .commands()
        .family("server")
        .add("shutdown", -1)
        .runs(call -> ended.tryComplete(), "Stops.");
    server.housekeeping().start();
    return bus.listen(bus.storageAddress(), new Links(server, bus)::receive);
  }

  public Future<Void> load() {
    loaded.tryComplete();
    return loaded.future();
  }

  public Future<Void> ended() {
    return ended.future();
  }

  public Future<Void> shutdown() {
    ended.tryComplete();
    return ended.future();
  }

  @Override
  public Future<?> stop() {
    Objects.requireNonNull(loop).stop();
    return Future.succeededFuture();
  }
}
