package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.JarServer;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Kills the jar under load. {@code -Dcrash.rounds=1000} makes the long run. */
@Timeout(value = 3, unit = TimeUnit.HOURS)
class CrashIT {
  private static final int ROUNDS = Integer.getInteger("crash.rounds", 6);

  @TempDir Path dir;

  @Test
  void killLosesNoAcknowledgedWriteAndLeavesNoHalfTransaction() throws Exception {
    Random random = new Random(Long.getLong("crash.seed", 1));
    List<Ledger> ledgers = IntStream.range(0, 4).mapToObj(Ledger::new).toList();
    int duringSnapshots = 0;
    for (int round = 0; round <= ROUNDS; round++) {
      List<Thread> writers = new ArrayList<>();
      JarServer server = start();
      try (server;
          SocketClient admin = server.connect()) {
        ledgers.forEach(ledger -> ledger.resume(admin));
        // Ballast, so that a snapshot lasts long enough to be hit.
        admin.given("DEBUG POPULATE 100000");
        for (Ledger ledger : ledgers) {
          writers.add(
              new Thread(
                  () -> {
                    try (SocketClient client = new SocketClient(server.port())) {
                      ledger.write(client);
                    }
                  }));
        }
        writers.forEach(Thread::start);
        long target = ledgers.get(0).acknowledged() + random.nextInt(100, 2_000);
        while (ledgers.get(0).acknowledged() < target && round < ROUNDS) {
          assertThat(writers).allMatch(Thread::isAlive);
          admin.call(round % 4 == 3 ? "PING" : round % 4 == 2 ? "BGSAVE" : "BGREWRITEAOF");
        }
        duringSnapshots += admin.ask("INFO persistence").text().contains("in_progress:1") ? 1 : 0;
        Await.until("all writers", () -> admin.info("connected_clients").equals("5"));
      }
      for (Thread writer : writers) {
        writer.join();
      }
    }
    long writes = ledgers.stream().mapToLong(Ledger::acknowledged).sum();
    System.out.printf(
        "%d kills, %d just after a save or rewrite was seen running, %d writes%n",
        ROUNDS, duringSnapshots, writes);
    assertThat(duringSnapshots).isPositive();
  }

  private JarServer start() throws IOException {
    return new JarServer(
        dir,
        List.of("-XX:TieredStopAtLevel=1"),
        "--appendonly",
        "yes",
        "--appendfsync",
        "always",
        "--enable-debug-command",
        "local");
  }
}
