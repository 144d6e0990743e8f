package dev.vesper.testing;

import dev.vesper.persistence.disk.Disk;
import dev.vesper.server.ServerVerticle;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/**
 * For tests that start whole servers in one directory. Those still running stop after each test.
 */
@ExtendWith(VertxExtension.class)
public abstract class ServerTest {
  @TempDir protected Path dir;
  protected Vertx vertx;

  private final List<RunningServer> servers = new ArrayList<>();

  @BeforeEach
  void keepVertx(Vertx injected) {
    vertx = injected;
  }

  @AfterEach
  void stopServers() {
    servers.forEach(RunningServer::close);
  }

  /** Starts a server and waits for its data. The settings are names and values in turn. */
  protected RunningServer start(String... settings) {
    return start(InstantSource.system(), new Disk(), settings);
  }

  protected RunningServer start(InstantSource clock, Disk disk, String... settings) {
    RunningServer server =
        deploy(new ServerVerticle(RunningServer.config(dir, settings), clock, disk));
    server.verticle().loaded().await();
    return server;
  }

  /** Returns when the port is open, which may be before the data is loaded. */
  protected RunningServer deploy(ServerVerticle verticle) {
    RunningServer server = new RunningServer(vertx, verticle);
    servers.add(server);
    return server;
  }
}
