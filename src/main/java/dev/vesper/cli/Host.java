package dev.vesper.cli;

import dev.vesper.config.Config;
import dev.vesper.server.ServerVerticle;
import io.vertx.core.Vertx;
import io.vertx.core.shareddata.LocalMap;
import io.vertx.core.shareddata.Shareable;
import java.util.Optional;
import java.util.function.Consumer;

/** How {@code bin/vertx}, which owns its process, meets the verticle that it deploys by name. */
public record Host(Config config, Consumer<ServerVerticle> onStarted) implements Shareable {
  private static final String KEY = "host";

  /** Takes the host that waits for a server. An application's own Vertx has none. */
  public static Optional<Host> claim(Vertx vertx) {
    return Optional.ofNullable(slot(vertx).remove(KEY));
  }

  void offer(Vertx vertx) {
    slot(vertx).put(KEY, this);
  }

  private static LocalMap<String, Host> slot(Vertx vertx) {
    return vertx.sharedData().getLocalMap(Host.class.getName());
  }
}
