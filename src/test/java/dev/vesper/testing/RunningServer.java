package dev.vesper.testing;

import dev.vesper.config.Config;
import dev.vesper.server.ServerVerticle;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A whole server in this JVM, on a free loopback port. It saves only if its settings say so. */
public final class RunningServer implements AutoCloseable {
  private final Vertx vertx;
  private final ServerVerticle verticle;
  private final String deployment;
  private final List<Client> clients = new ArrayList<>();

  /** Returns when the port is open, which may be before the data is loaded. */
  public RunningServer(Vertx vertx, ServerVerticle verticle) {
    this.vertx = vertx;
    this.verticle = verticle;
    this.deployment = vertx.deployVerticle(verticle).await();
  }

  public static Config config(Path directory, String... settings) {
    Map<String, String> all = new HashMap<>();
    all.putAll(Map.of("port", "0", "bind", "127.0.0.1", "save", "", "enable-debug-command", "yes"));
    all.put("dir", directory.toString());
    for (int i = 0; i < settings.length; i += 2) {
      all.put(settings[i], settings[i + 1]);
    }
    return Configs.of(all);
  }

  public ServerVerticle verticle() {
    return verticle;
  }

  public int port() {
    return verticle.port();
  }

  /** A client that closes with the server. */
  public SocketClient connect() {
    SocketClient client = new SocketClient(port());
    clients.add(client);
    return client;
  }

  @Override
  public void close() {
    clients.forEach(Client::close);
    vertx.undeploy(deployment).transform(undeployed -> verticle.stopped()).otherwiseEmpty().await();
  }
}
