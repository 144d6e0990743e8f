package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.ManualClock;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.FaultyDisk;
import dev.vesper.testing.FaultyDisk.Operation;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import dev.vesper.testing.TestEngine;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whenever the log is turned on or off, its directory loads. */
class LogSwitchTest extends ServerTest {
  private static final String ON = "CONFIG SET appendonly yes";
  private static final String OFF = "CONFIG SET appendonly no";

  private final FaultyDisk disk = new FaultyDisk();
  private final ManualClock clock = new ManualClock(TestEngine.START);
  private final Semaphore reached = new Semaphore(0);
  private final CompletableFuture<Boolean> fails = new CompletableFuture<>();

  /** The next such operation waits until {@link #fails} says what becomes of it. */
  private void holdNext(Operation held) {
    AtomicBoolean first = new AtomicBoolean(true);
    disk.failWhen(
        operation -> {
          if (operation != held || !first.getAndSet(false)) {
            return false;
          }
          reached.release();
          return fails.join();
        });
  }

  private static void awaitNoRewrite(Client client) {
    Await.until("the rewrite's end", () -> client.info("aof_rewrite_in_progress").equals("0"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"WRITE", "RENAME"})
  void logTurnedOffDuringItsFirstRewriteLeavesTheOldOne(Operation held) {
    RunningServer server = start(clock, disk, "appendonly", "yes");
    SocketClient client = server.connect();
    client.given("SET k old", OFF, "SET k new");
    holdNext(held);
    client.given(ON);
    reached.acquireUninterruptibly();
    client.given(OFF);
    fails.complete(false);
    awaitNoRewrite(client);
    assertThat(client.info("aof_last_bgrewrite_status")).isEqualTo("ok");
    server.close();
    start("appendonly", "yes").connect().expect("GET k", "\"old\"");
  }

  @Test
  void shutdownRightAfterTheLogIsTurnedOnAgainKeepsEverything() {
    RunningServer server = start(clock, disk);
    server
        .connect()
        .sendRaw(String.join("\r\n", ON, "SET a 1", OFF, ON, "SET b 2", "SHUTDOWN\r\n"));
    server.verticle().stopped().await();
    start("appendonly", "yes").connect().expect("DBSIZE", ":2");
  }

  @Test
  void nothingIsLoggedAfterAWriteThatWasGivenUp() {
    RunningServer server = start(clock, disk, "appendonly", "yes");
    SocketClient observer = server.connect();
    observer.given("RPUSH l 1");
    holdNext(Operation.WRITE);
    server.connect().send("RPUSH l 2");
    reached.acquireUninterruptibly();
    server.connect().sendRaw("BGREWRITEAOF\r\nLSET l 1 x\r\n" + OFF + "\r\n");
    Await.until(
        "the log to be off",
        () -> server.verticle().storage().info().await().lines().contains("aof_enabled:0"));
    fails.complete(true);
    awaitNoRewrite(observer);
    server.close();
    start("appendonly", "yes").connect().expect("LRANGE l 0 -1", "[\"1\"]");
  }

  @Test
  void anyOrderOfSwitchesRewritesAndFaultsLeavesTheDataOfSomeMoment(@TempDir Path images)
      throws IOException {
    Random random = new Random(11);
    RunningServer server = start(clock, disk, "appendonly", "yes");
    SocketClient client = server.connect();
    String push = "EVAL \"redis.call('rpush', 'l', redis.call('incr', 'n'))\" 0";
    List<String> commands = List.of(ON, ON, OFF, "BGREWRITEAOF", "BGSAVE", push, push, push);
    for (int round = 0; round < 60; round++) {
      Operation failing = List.of(Operation.values()).get(random.nextInt(4));
      AtomicInteger countdown = new AtomicInteger(random.nextInt(8));
      disk.failWhen(operation -> operation == failing && countdown.getAndDecrement() == 0);
      for (int burst = 0; burst < 3; burst++) {
        int count = 1 + random.nextInt(4);
        random.ints(count, 0, commands.size()).mapToObj(commands::get).forEach(client::send);
        IntStream.range(0, count).forEach(i -> client.read());
        clock.advance(Duration.ofSeconds(1));
      }
      disk.mend();
      client.given(OFF);
      awaitNoRewrite(client);
      Path image = images.resolve("round" + round);
      disk.copyAsAfterPowerCut(
          dir.resolve("appendonlydir"), image.resolve("appendonlydir"), random);
      try (RunningServer restarted = start("dir", image.toString(), "appendonly", "yes")) {
        SocketClient reader = restarted.connect();
        assertThat(reader.ask("LRANGE l 0 -1").texts())
            .isEqualTo(
                IntStream.range(1, (int) reader.ask("INCR n").number())
                    .mapToObj(Integer::toString)
                    .toList());
      }
    }
  }
}
