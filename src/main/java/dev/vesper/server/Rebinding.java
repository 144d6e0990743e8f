package dev.vesper.server;

import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.front.Endpoints;
import dev.vesper.front.Ports;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Moves a running server's ports to where {@code bind} and {@code port} now say. */
final class Rebinding {
  private static final Logger LOG = LoggerFactory.getLogger(Rebinding.class);

  private final Vertx vertx;
  private final Config config;
  private final List<Ports.Listener> listeners;
  private final Endpoints first;
  private final Runnable onMoved;
  private volatile Endpoints current;

  /** The settings that {@link #current} was made of. */
  private volatile String applied;

  Rebinding(
      Vertx vertx,
      Config config,
      List<Ports.Listener> listeners,
      Endpoints first,
      Runnable onMoved) {
    this.vertx = vertx;
    this.config = config;
    this.listeners = listeners;
    this.first = first;
    this.onMoved = onMoved;
    this.current = first;
    this.applied = wanted();
    Runnable listener = this::onChange;
    config.onChange(NetworkSettings.PORT, listener);
    config.onChange(NetworkSettings.BIND, listener);
  }

  Endpoints current() {
    return current;
  }

  private String wanted() {
    return config.text(NetworkSettings.PORT) + " " + config.text(NetworkSettings.BIND);
  }

  private void onChange() {
    if (config.get(ClusterSettings.ENABLED) && !wanted().equals(applied)) {
      throw new ConfigException("a cluster node has announced its address, and cannot change it");
    }
    config.applyLater(this::apply);
  }

  private Future<Void> apply() {
    String wanted = wanted();
    if (wanted.equals(applied)) {
      return Future.succeededFuture();
    }
    return vertx
        .executeBlocking(() -> current.moved(config, port()))
        .compose(next -> move(next).onSuccess(done -> arrived(next, wanted)))
        .recover(
            cause ->
                move(current)
                    .transform(
                        back -> {
                          LOG.warn("{}", cause.getMessage());
                          if (back.failed()) {
                            LOG.error(
                                "Cannot listen as before either: {}", back.cause().getMessage());
                          }
                          boolean samePort = port() == current.port();
                          return Future.failedFuture(
                              samePort
                                  ? Config.failed("bind", "Failed to bind to specified addresses.")
                                  : Config.failed("port", "Unable to listen on this port"));
                        }));
  }

  /** As at the start, 0 is no port only if there is another way in. */
  private int port() {
    int port = config.get(NetworkSettings.PORT);
    return port != 0 || first.tlsPort() != 0 || first.unixSocket() != null ? port : first.port();
  }

  private Future<Void> move(Endpoints next) {
    String label = UUID.randomUUID().toString();
    return Future.join(listeners.stream().map(each -> each.leaveFor(next)).toList())
        .compose(left -> Future.join(listeners.stream().map(each -> each.arrive(label)).toList()))
        .mapEmpty();
  }

  private void arrived(Endpoints next, String settings) {
    current = next;
    applied = settings;
    onMoved.run();
    LOG.info("Now listening on {}, port {}.", config.text(NetworkSettings.BIND), next.port());
  }
}
