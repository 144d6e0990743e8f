package dev.vesper.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.Await;
import dev.vesper.testing.JarServer;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One kind of pressure at a time. An OutOfMemoryError ends the server's process. */
class SmallHeapServerIT {
  private static final int MB = 1 << 20;

  @TempDir Path dir;

  private final List<SocketClient> crowd = new ArrayList<>();

  private JarServer start(String jvmOption, String... flags) throws IOException {
    return new JarServer(
        dir, List.of("-Xmx96m", "-XX:+UseG1GC", "-XX:+ExitOnOutOfMemoryError", jvmOption), flags);
  }

  private JarServer start() throws IOException {
    return start("-Xss1m", "--save", "", "--logfile", "log");
  }

  private SocketClient join(JarServer server) {
    SocketClient client = new SocketClient(server.port());
    crowd.add(client);
    return client;
  }

  @AfterEach
  void disperse() {
    crowd.forEach(SocketClient::close);
  }

  @Test
  void requestWithoutRoomGetsAnErrorAndTheConnectionGoesOn() throws IOException {
    try (JarServer server = start();
        SocketClient client = server.connect()) {
      client.given("MULTI", "SET a 1");
      client.send(
          List.of(Bytes.of("SET"), Bytes.of("k"), Bytes.wrap(new byte[100 * MB]), Bytes.of("NX")));
      assertThat(client.read()).isEqualTo("-" + OverBudgetException.REPLY);
      assertThat(client.call("EXEC")).startsWith("-EXECABORT");
      client.expect("DBSIZE", ":0");
    }
  }

  @Test
  void replicaThatLeavesDuringItsSnapshotFreesTheWritesKeptForIt() throws IOException {
    String value = "v".repeat(4000);
    try (JarServer server = start();
        SocketClient client = server.connect()) {
      client.given("SET k v", "CONFIG SET rdb-key-save-delay 1000000000");
      SocketClient replica = join(server);
      replica.send("PSYNC ? -1");
      assertThat(replica.read()).startsWith("+FULLRESYNC");
      IntStream.range(0, 11_000).forEach(i -> client.given("SET k " + value));
      client.expect("CLIENT KILL TYPE replica", ":1");

      IntStream.range(0, 11_000).forEach(i -> client.given("SET k" + i + " " + value));
      client.expect("DBSIZE", ":11001");
    }
  }

  /** On the heap each of these would take a whole region, and half of them would not fit. */
  @Test
  void fullServerOfLargeValuesLoadsItsOwnSnapshot() throws IOException {
    Bytes value = Bytes.wrap(new byte[530_000]);
    int stored = 0;
    try (JarServer server = start("-Xms8m", "--save", "");
        SocketClient client = server.connect()) {
      for (boolean fits = true; fits; stored += fits ? 1 : 0) {
        client.send(List.of(Bytes.of("SET"), Bytes.of(stored), value));
        fits = client.read().equals("+OK");
      }
      client.expect("SAVE", "+OK");
    }
    assertThat(stored).isGreaterThan(80);
    try (JarServer server = start("-XX:InitialRAMPercentage=100", "--save", "");
        SocketClient client = server.connect()) {
      client.expect("DBSIZE", ":" + stored);
    }
  }

  @Test
  void repliesOfHalfClosedClientsAreCountedAndFreed() throws IOException {
    try (JarServer server = start();
        SocketClient client = server.connect()) {
      client.given("SETRANGE big 15000000 x");
      for (int i = 0; i < 12; i++) {
        SocketClient leaver = join(server);
        leaver.send("GET big");
        leaver.socket().shutdownOutput();
        client.expect("PING", "+PONG");
      }
      Await.until("room for a large reply", () -> !client.ask("GET big").isError());
      assertThat(Long.parseLong(client.info("evicted_clients"))).isPositive();
      disperse();
      Await.until("their memory", () -> Long.parseLong(client.info("budget_clients")) < MB);
    }
  }

  @Test
  void slowSubscribersAreClosedDuringAScript() throws IOException {
    try (JarServer server = start();
        SocketClient client = server.connect()) {
      IntStream.range(0, 6).forEach(i -> join(server).given("SUBSCRIBE news"));
      client.expect(
          "EVAL \"for i = 1, 3000 do redis.call('publish', 'news', string.rep('x', 10000)) end\" 0",
          "$-1");
      assertThat(Long.parseLong(client.info("evicted_clients"))).isPositive();
    }
  }

  @Test
  void bystanderGetsItsOwnRepliesWhileDirectMemoryIsScarce() throws IOException {
    try (JarServer server = start("-XX:MaxDirectMemorySize=8m", "--save", "");
        SocketClient client = server.connect()) {
      client.given("SETRANGE big 1000000 x");
      for (int i = 0; i < 40; i++) {
        join(server).sendRaw("GET big\r\n".repeat(6));
        client.expect("ECHO " + "a".repeat(60_000) + i, '"' + "a".repeat(60_000) + i + '"');
      }
    }
  }

  @Test
  void replicaWithOneKeyOfHalfItsHeapSyncsTwice(@TempDir Path masterDir) throws IOException {
    try (JarServer master =
            new JarServer(masterDir, List.of(), "--save", "", "--rdbcompression", "no");
        SocketClient writer = master.connect();
        JarServer replica = start();
        SocketClient reader = replica.connect()) {
      writer.given(
          "EVAL \"for i = 1, 48000 do redis.call('rpush', 'list', string.rep('x', 1000)) end\" 0");
      for (int round = 0; round < 2; round++) {
        reader.given("REPLICAOF NO ONE", "SET stray 1", "REPLICAOF 127.0.0.1 " + master.port());
        Await.until("the sync", () -> reader.info("master_link_status").equals("up"));
        reader.expect("LLEN list", ":48000");
      }
    }
  }
}
