package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.ManualClock;
import dev.vesper.config.StartupException;
import dev.vesper.server.ServerVerticle;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import dev.vesper.testing.TestEngine;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoadingTest extends ServerTest {
  private byte[] save(String... commands) throws IOException {
    try (RunningServer server = start()) {
      SocketClient client = server.connect();
      client.given(commands);
      client.given("SAVE");
    }
    return Files.readAllBytes(dir.resolve("dump.rdb"));
  }

  @Test
  void portIsOpenWhileLoadingAndAStopThenSavesNothing() throws IOException {
    byte[] saved = save("DEBUG POPULATE 1000");
    // The loader needs a worker thread, and this Vertx has none to spare.
    Vertx host = Vertx.vertx(new VertxOptions().setWorkerPoolSize(1));
    CompletableFuture<Void> released = new CompletableFuture<>();
    ManualClock clock = new ManualClock(TestEngine.START);
    AtomicBoolean first = new AtomicBoolean(true);
    InstantSource blocksTheWorker =
        () -> {
          if (first.getAndSet(false)) {
            host.executeBlocking(released::join, false);
          }
          return clock.instant();
        };
    RunningServer server =
        new RunningServer(
            host, new ServerVerticle(RunningServer.config(dir, "save", "1 1"), blocksTheWorker));
    try {
      SocketClient client = server.connect();
      client.expect("GET key:1", "-LOADING Redis is loading the dataset in memory");
      assertThat(client.ask("INFO persistence").text())
          .contains("loading:1", "loading_loaded_perc:");
      client.send("SHUTDOWN SAVE");
      server.verticle().stopped().await();
    } finally {
      released.complete(null);
      // Vert.x logs an error if it is closed while a verticle, here the loader, is starting.
      host.executeBlocking(() -> true, false).await();
      host.close().await();
    }
    assertThat(dir.resolve("dump.rdb")).hasBinaryContent(saved);
  }

  @Test
  void manyBatchesAndDatabasesArrive() throws IOException {
    save("DEBUG POPULATE 30000", "SELECT 15", "DEBUG POPULATE 10 big 300000");
    SocketClient client = start().connect();
    client.expect("GET key:29999", "\"value:29999\"");
    assertThat(client.info("rdb_last_load_keys_loaded")).isEqualTo("30010");
    assertThat(client.info("db15")).startsWith("keys=10,");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void damagedFileStopsTheServerAndIsLeftAlone(boolean truncated) throws IOException {
    byte[] bytes = save("DEBUG POPULATE 30000");
    bytes[bytes.length - 20] ^= 1;
    byte[] damaged = truncated ? Arrays.copyOf(bytes, bytes.length / 2) : bytes;
    Files.write(dir.resolve("dump.rdb"), damaged);
    assertThatThrownBy(() -> start("save", "1 0"))
        .isInstanceOf(StartupException.class)
        .hasMessageContainingAll("dump.rdb", "offset");
    assertThat(dir.resolve("dump.rdb")).hasBinaryContent(damaged);
  }

  @Test
  void tooFewDatabasesStopTheServer() throws IOException {
    save("SELECT 9", "SET k v");
    assertThatThrownBy(() -> start("databases", "4"))
        .hasMessageContainingAll("database 9", "databases is only 4");
  }
}
