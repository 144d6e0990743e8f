package dev.vesper.replication;

import dev.vesper.persistence.disk.Disk;
import dev.vesper.testing.Await;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;

/** Starts servers of either kind, each in a directory of its own. */
abstract class ReplicationTestBase extends ServerTest {
  enum Kind {
    VESPER,
    REDIS
  }

  record Node(int port, SocketClient client, Runnable stop) {
    String info(String field) {
      return client.info(field);
    }

    void follow(int masterPort) {
      client.given("REPLICAOF 127.0.0.1 " + masterPort);
    }

    void awaitLink() {
      Await.until("the link of " + port, () -> info("master_link_status").equals("up"));
    }

    void awaitCaughtUpWith(Node master) {
      Await.until(
          "equal offsets",
          () ->
              info("master_link_status").equals("up")
                  && info("master_repl_offset").equals(master.info("master_repl_offset")));
    }
  }

  private final List<AutoCloseable> toClose = new ArrayList<>();

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable each : toClose) {
      each.close();
    }
  }

  <T extends AutoCloseable> T closeLater(T resource) {
    toClose.add(resource);
    return resource;
  }

  Node node(Kind kind, String... settings) throws IOException {
    return node(kind, InstantSource.system(), settings);
  }

  Node node(Kind kind, InstantSource clock, String... settings) throws IOException {
    Path own = Files.createTempDirectory(dir, "node");
    if (kind == Kind.VESPER) {
      RunningServer server =
          start(
              clock,
              new Disk(),
              Stream.concat(Stream.of("dir", own.toString()), Stream.of(settings))
                  .toArray(String[]::new));
      return new Node(server.port(), server.connect(), server::close);
    }
    return real(RealRedis.PROGRAM, own, settings);
  }

  Node real(String program, Path own, String... settings) {
    List<String> flags =
        new ArrayList<>(
            List.of("--repl-diskless-sync-delay", "0", "--enable-debug-command", "yes"));
    for (int i = 0; i < settings.length; i += 2) {
      flags.addAll(List.of("--" + settings[i], settings[i + 1]));
    }
    RealRedis redis = closeLater(new RealRedis(program, own, flags.toArray(String[]::new)));
    return new Node(redis.port(), closeLater(redis.connect()), redis::close);
  }

  Node replicaOf(Node master, String... settings) throws IOException {
    Node replica = node(Kind.VESPER, settings);
    replica.follow(master.port());
    replica.awaitLink();
    return replica;
  }
}
