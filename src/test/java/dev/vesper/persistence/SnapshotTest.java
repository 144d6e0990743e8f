package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.ManualClock;
import dev.vesper.bytes.Bytes;
import dev.vesper.config.StartupException;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.server.ServerVerticle;
import dev.vesper.testing.Await;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import dev.vesper.testing.TestEngine;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SnapshotTest extends ServerTest {
  @ParameterizedTest
  @CsvSource({
    "3600 1, SHUTDOWN, true",
    "3600 1, SHUTDOWN NOSAVE, false",
    "'', SHUTDOWN, false",
    "'', SHUTDOWN SAVE NOW, true"
  })
  void shutdownSavesAsAsked(String rules, String command, boolean saves) {
    RunningServer server = start("save", rules);
    SocketClient client = server.connect();
    client.sendRaw("SET k v\r\n" + command + "\r\nSET late v\r\n");
    assertThat(client.read()).isEqualTo("+OK");
    assertThat(client.isClosedByServer()).isTrue();
    server.verticle().stopped().await();
    assertThat(dir.toFile().list()).isEqualTo(saves ? new String[] {"dump.rdb"} : new String[0]);
    start().connect().expect("DBSIZE", saves ? ":1" : ":0");
  }

  @ParameterizedTest
  @CsvSource({"BGSAVE CANCEL,0", "CONFIG SET rdb-key-save-delay 0,1"})
  void delayedSnapshotLastsUntilItIsEnded(String command, String saves) {
    SocketClient client = start("save", "", "rdb-key-save-delay", "1000000000").connect();
    client.given("SET k v");
    client.given("BGSAVE");
    Await.until("the temporary file", () -> dir.resolve("temp-dump.rdb").toFile().exists());
    assertThat(client.info("rdb_bgsave_in_progress")).isEqualTo("1");
    client.given(command);
    Await.until("the end", () -> client.info("rdb_bgsave_in_progress").equals("0"));
    assertThat(client.info("rdb_saves")).isEqualTo(saves);
  }

  @Test
  void closingTheHostsVertxSaves() {
    Vertx host = Vertx.vertx();
    RunningServer server =
        new RunningServer(
            host,
            new ServerVerticle(
                RunningServer.config(dir, "save", "3600 1"), InstantSource.system()));
    try (SocketClient client = SocketClient.whenReady(server.port())) {
      client.given("DEBUG POPULATE 50000");
    }
    host.close().await();
    start().connect().expect("DBSIZE", ":50000");
  }

  @Test
  void ruleSavesOnceItsTimeAndItsChangesAreReached() {
    ManualClock clock = new ManualClock(TestEngine.START);
    SocketClient client = start(clock, new Disk(), "save", "60 2").connect();
    client.given("SET a 1", "SET b 2");
    assertThat(client.info("rdb_changes_since_last_save")).isEqualTo("2");
    clock.advance(Duration.ofMinutes(1));
    Await.until("the save", () -> client.info("rdb_saves").equals("1"));
    client.expect("LASTSAVE", ":" + clock.millis() / 1000);
    assertThat(client.info("rdb_changes_since_last_save")).isEqualTo("0");
  }

  @Test
  void keysThatExpiredWhileSavedAreDropped() {
    ManualClock clock = new ManualClock(TestEngine.START);
    try (RunningServer server = start(clock, new Disk())) {
      server
          .connect()
          .given(
              "SET brief v EX 5",
              "SET lasting v EX 50",
              "HSET h f v",
              "HEXPIRE h 5 FIELDS 1 f",
              "SAVE");
    }
    clock.advance(Duration.ofSeconds(10));
    SocketClient client = start(clock, new Disk()).connect();
    client.expect("DBSIZE", ":1");
    client.expect("TTL lasting", ":40");
  }

  @Test
  void versionIsTheOldestThatHoldsTheDataAndNeverDropsAny() throws IOException {
    SocketClient client = start().connect();
    client.given("HSET h f v", "SAVE");
    assertThat(magic()).isEqualTo("REDIS0010");
    client.given("CONFIG SET rdb-version 9", "SAVE", "HEXPIRE h 1000 FIELDS 1 f");
    assertThat(client.call("SAVE")).startsWith("-ERR").contains("12");
    assertThat(magic()).isEqualTo("REDIS0009");
    client.given("CONFIG SET rdb-version auto", "SAVE");
    assertThat(magic()).isEqualTo("REDIS0012");
  }

  @Test
  void sumIsIntactInEverySnapshotTakenUnderLoad(@TempDir Path copies) throws Exception {
    int accounts = 20_000;
    RunningServer server = start();
    SocketClient admin = server.connect();
    SocketClient teller = server.connect();
    AtomicBoolean running = new AtomicBoolean(true);
    CompletableFuture<Void> load =
        CompletableFuture.runAsync(
            () -> {
              Random random = new Random(3);
              while (running.get()) {
                transfer(teller, random, accounts);
              }
            });
    for (int round = 1; round <= 6; round++) {
      // New keys make the table grow, and the swap moves the accounts, while the walk goes on.
      admin.given(
          "DEBUG POPULATE 30000 filler" + round, "BGSAVE", "DEBUG POPULATE 10000 late" + round);
      admin.given("MULTI", "SWAPDB 0 1", "FLUSHDB", "SWAPDB 0 1", "EXEC");
      Await.until("the save", () -> admin.info("rdb_bgsave_in_progress").equals("0"));
      Files.copy(dir.resolve("dump.rdb"), copies.resolve(round + ".rdb"));
    }
    running.set(false);
    load.join();
    for (int round = 1; round <= 6; round++) {
      try (RunningServer loaded = start("dir", copies.toString(), "dbfilename", round + ".rdb")) {
        SocketClient client = loaded.connect();
        List<String> balances = new ArrayList<>(client.ask("HVALS vault").texts());
        List<String> mget =
            Stream.concat(
                    Stream.of("MGET"), IntStream.range(0, accounts).mapToObj(i -> "account:" + i))
                .toList();
        balances.addAll(client.ask(mget).texts());
        balances.removeIf("$-1"::equals);
        assertThat(balances).isNotEmpty();
        assertThat(balances.stream().mapToLong(Long::parseLong).sum()).isZero();
        client.expect("KEYS late" + round + ":*", "[]");
      }
    }
  }

  /** Between strings and one large hash, whose snapshot shares its nodes with the live one. */
  private static void transfer(SocketClient client, Random random, int accounts) {
    StringBuilder batch = new StringBuilder();
    for (int i = 0; i < 50; i++) {
      int amount = random.nextInt(1000);
      batch.append(
          "MULTI\nDECRBY account:%d %d\nINCRBY account:%d %d\nHINCRBY vault %d %d\nEXEC\n"
              .formatted(
                  random.nextInt(accounts),
                  2 * amount,
                  random.nextInt(accounts),
                  amount,
                  random.nextInt(accounts),
                  amount));
    }
    client.sendRaw(batch.toString());
    for (int i = 0; i < 250; i++) {
      assertThat(client.next().isError()).isFalse();
    }
  }

  @Test
  void snapshotKeepsWhatFlushallRemovesMeanwhile() {
    try (RunningServer server = start()) {
      SocketClient client = server.connect();
      client.given("DEBUG POPULATE 100000", "BGSAVE", "FLUSHALL");
      Await.until("the save", () -> client.info("rdb_saves").equals("1"));
    }
    start().connect().expect("DBSIZE", ":100000");
  }

  @Test
  void saveInsideATransactionWaitsForItsEnd() {
    SocketClient client = start().connect();
    client.given("MULTI", "SET a 1", "BGSAVE", "SET b 2");
    client.expect("EXEC", "[+OK, +Background saving scheduled, +OK]");
    Await.until("the save", () -> client.info("rdb_saves").equals("1"));
    client.given("SET c 3", "DEBUG RELOAD NOSAVE");
    client.expect("MGET a b c", "[\"1\", \"2\", $-1]");
  }

  @ParameterizedTest
  @CsvSource({"save, 60 1", "appendonly, yes"})
  void secondServerCannotUseTheSameFiles(String setting, String value) {
    RunningServer first = start(setting, value);
    assertThatThrownBy(() -> start(setting, value))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("in use by another server");
    first.close();
    start(setting, value).connect().expect("PING", "+PONG");
  }

  private String magic() throws IOException {
    return Bytes.wrap(Files.readAllBytes(dir.resolve("dump.rdb"))).slice(0, 9).toString();
  }
}
