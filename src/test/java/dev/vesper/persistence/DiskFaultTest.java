package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.ManualClock;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Use;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.FaultyDisk;
import dev.vesper.testing.FaultyDisk.Operation;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import dev.vesper.testing.TestEngine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DiskFaultTest extends ServerTest {
  private final FaultyDisk disk = new FaultyDisk();
  private final ManualClock clock = new ManualClock(TestEngine.START);

  @Test
  void powerCutAmidFailingOperationsLosesNothingAcknowledged(@TempDir Path images)
      throws Exception {
    Random random = new Random(7);
    RunningServer server = start(clock, disk, "appendonly", "yes", "appendfsync", "always");
    SocketClient admin = server.connect();
    List<Ledger> ledgers = IntStream.range(0, 4).mapToObj(Ledger::new).toList();
    for (int round = 0; round < 16; round++) {
      ledgers.forEach(ledger -> ledger.resume(admin));
      List<SocketClient> clients = ledgers.stream().map(ledger -> server.connect()).toList();
      List<Thread> writers =
          IntStream.range(0, 4)
              .mapToObj(i -> new Thread(() -> ledgers.get(i).write(clients.get(i))))
              .toList();
      writers.forEach(Thread::start);
      Operation failing = List.of(Operation.values()).get(round % 4);
      AtomicInteger countdown = new AtomicInteger(random.nextInt(round % 4 < 2 ? 60 : 4));
      disk.failWhen(operation -> operation == failing && countdown.getAndDecrement() <= 0);
      Await.until("the fault", () -> admin.call("BGREWRITEAOF") != null && countdown.get() < 0);

      List<Long> acknowledged = ledgers.stream().map(Ledger::acknowledged).toList();
      Path image = images.resolve("round" + round);
      disk.copyAsAfterPowerCut(
          dir.resolve("appendonlydir"), image.resolve("appendonlydir"), random);
      try (RunningServer restarted = start("dir", image.toString(), "appendonly", "yes")) {
        SocketClient client = restarted.connect();
        IntStream.range(0, 4).forEach(i -> ledgers.get(i).verify(client, acknowledged.get(i)));
      }

      disk.mend();
      admin.given("CLIENT KILL TYPE normal");
      for (Thread writer : writers) {
        writer.join();
      }
      Await.until("recovery", () -> admin.call("SET probe 1").equals("+OK"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"always", "everysec", "no"})
  void fullDiskRefusesWritesServesReadsAndRecovers(String fsync) {
    RunningServer server = start(clock, disk, "appendonly", "yes", "appendfsync", fsync);
    SocketClient client = server.connect();
    client.given("SET before 1");
    disk.failWhen(Operation.WRITE::equals);
    client.sendRaw("GET before\r\nSET during 2\r\nGET before\r\n");
    assertThat(client.read()).isEqualTo("\"1\"");
    assertThat(client.read())
        .startsWith("-MISCONF")
        .contains("No space left", "not on the disk yet");
    assertThat(client.read()).isEqualTo("\"1\"");
    client.expect(
        "SET refused 3", "-MISCONF Errors writing to the AOF file: No space left on device");
    client.expect("SHUTDOWN", "-ERR Errors trying to SHUTDOWN. Check logs.");
    assertThat(client.info("aof_last_write_status")).isEqualTo("err");

    disk.mend();
    Await.until("recovery", () -> client.call("SET after 4").equals("+OK"));
    server.close();
    start("appendonly", "yes")
        .connect()
        .expect("MGET before during refused after", "[\"1\", \"2\", $-1, \"4\"]");
  }

  @Test
  void noReplyLeavesBeforeItsSyncAndWaitingClientsShareOne() throws IOException {
    RunningServer server = start(clock, disk, "appendonly", "yes", "appendfsync", "always");
    List<SocketClient> clients = Stream.generate(server::connect).limit(20).toList();
    Semaphore reached = new Semaphore(0);
    CompletableFuture<Boolean> released = new CompletableFuture<>();
    disk.takeHistory();
    disk.failWhen(
        operation -> {
          reached.release();
          return operation == Operation.SYNC && released.join();
        });
    clients.get(0).send("INCR n");
    reached.acquireUninterruptibly(2);
    clients.stream().skip(1).forEach(client -> client.send("INCR n"));
    for (SocketClient client : clients) {
      assertThat(client.input().available()).isZero();
    }
    released.complete(false);
    assertThat(clients.stream().map(Client::read)).doesNotHaveDuplicates();
    assertThat(Collections.frequency(disk.takeHistory(), Operation.SYNC))
        .isLessThan(clients.size());
  }

  @Test
  void failedBackgroundSyncIsMendedByARewrite() {
    SocketClient client = start(clock, disk, "appendonly", "yes").connect();
    disk.failWhen(Operation.SYNC::equals);
    clock.advance(Duration.ofSeconds(1));
    Await.until("the refusal", () -> client.call("INCR n").startsWith("-MISCONF"));
    disk.mend();
    Await.until(
        "recovery",
        () -> {
          clock.advance(Duration.ofSeconds(1));
          return client.call("SET k v").equals("+OK");
        });
    assertThat(client.info("aof_rewrites")).isEqualTo("2");
  }

  @Test
  void snapshotIsSyncedThenRenamedThenItsDirectorySynced() {
    start(clock, disk).connect().given("SET k v", "SAVE");
    assertThat(disk.takeHistory())
        .endsWith(Operation.WRITE, Operation.SYNC, Operation.RENAME, Operation.SYNC_DIRECTORY);
  }

  @ParameterizedTest
  @EnumSource(names = {"WRITE", "SYNC", "RENAME"})
  void failedSaveKeepsTheOldFileAndStopsWritesUntilOneWorks(Operation failing) throws IOException {
    SocketClient client = start(clock, disk, "save", "3600 1").connect();
    client.given("SET k old", "SAVE", "SET k new");
    byte[] saved = Files.readAllBytes(dir.resolve("dump.rdb"));
    disk.failWhen(failing::equals);
    client.expect("SAVE", "-ERR No space left on device");
    client.given("BGSAVE");
    Await.until("the failure", () -> client.info("rdb_last_bgsave_status").equals("err"));
    assertThat(client.call("SET k newer")).startsWith("-MISCONF");
    client.expect("GET k", "\"new\"");
    assertThat(dir.resolve("dump.rdb")).hasBinaryContent(saved);
    assertThat(dir).isDirectoryNotContaining("glob:**/temp-*");

    disk.mend();
    clock.advance(Duration.ofSeconds(5));
    Await.until("recovery", () -> client.call("SET k newer").equals("+OK"));
  }

  @Test
  void writeThatTheLogRefusedGetsNoOkWhenItsReplyWaitsForALaterCommand() {
    SocketClient client = start(clock, disk, "appendonly", "yes").connect();
    disk.failWhen(operation -> operation == Operation.WRITE);
    client.sendRaw("SET a 1\r\nDEBUG SLEEP 0.3\r\n");
    assertThat(client.read()).startsWith("-MISCONF");
    assertThat(client.read()).isEqualTo("+OK");
    disk.mend();
  }

  @Test
  void snapshotOnAStalledDiskIsGivenUpForAShortWrite() {
    RunningServer server = start(clock, disk);
    SocketClient client = server.connect();
    Semaphore stall = new Semaphore(0);
    client.given("DEBUG POPULATE 20000 key 4000");
    disk.failWhen(
        operation -> {
          stall.acquireUninterruptibly();
          return false;
        });
    client.given("BGSAVE", "FLUSHALL");
    assertThat(Long.parseLong(client.info("budget_snapshot"))).isGreaterThan(70 << 20);

    Account others = server.verticle().storage().ledger().open(Use.COMMAND);
    others.charge(Budget.JVM.room());
    try {
      client.expect("SETRANGE k 1000000 x", ":1000001");
      assertThat(Long.parseLong(client.info("budget_snapshot"))).isLessThan(1 << 20);
    } finally {
      others.close();
      stall.release(1 << 20);
    }
    Await.until("its end", () -> client.info("rdb_last_bgsave_status").equals("err"));
    assertThat(dir.resolve("dump.rdb")).doesNotExist();
  }
}
