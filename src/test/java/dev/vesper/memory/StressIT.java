package dev.vesper.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.JarServer;
import dev.vesper.testing.Reply;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** All kinds of pressure at once on a small heap. */
class StressIT {
  static final int BALLAST_KEYS = 6000;

  /** No ExitOnOutOfMemoryError: by one, {@link Heap#allocate} learns to refuse a huge value. */
  private static final List<String> SMALL_HEAP =
      List.of("-Xmx128m", "-XX:+UseG1GC", "-Xmn32m", "-XX:G1HeapRegionSize=1m");

  /** The scripts take a good part of a busy machine's second. */
  private static final String[] MASTER = {
    "--appendonly",
    "yes",
    "--save",
    "",
    "--busy-reply-threshold",
    "60000",
    "--logfile",
    "master.log"
  };

  private interface Round {
    void run(Stressors stressors) throws IOException, InterruptedException;
  }

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path dir;

  private final long seed = Long.getLong("stress.seed", 1);
  private final long end = System.nanoTime() + Long.getLong("stress.seconds", 15) * 1_000_000_000;
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @AfterEach
  void stopThreads() {
    threads.shutdownNow();
  }

  @Test
  @Timeout(value = 2, unit = TimeUnit.HOURS)
  void wellBehavedClientIsServedThroughoutAndAllCopiesEndAlike() throws Exception {
    Map<String, String> contents;
    try (JarServer master = new JarServer(dir, SMALL_HEAP, MASTER);
        SocketClient client = master.connect();
        JarServer replica = follow(master)) {
      client.given("SETRANGE blob 1000000 x");
      IntStream.range(0, BALLAST_KEYS)
          .forEach(i -> client.given("SETRANGE ballast:" + i + " 4000 x"));
      List<Future<?>> running = startStressors(master, replica);
      long served = behaveWell(client);
      for (Future<?> each : running) {
        each.get();
      }
      System.out.printf(
          "Served %d rounds; %s clients were closed.%n", served, client.info("evicted_clients"));

      assertThat(Long.parseLong(client.info("evicted_clients"))).as("closed clients").isPositive();
      Await.until(
          "the clients' memory", () -> Long.parseLong(client.info("budget_clients")) < 1 << 20);
      contents = contents(client);
      try (SocketClient copy = replica.connect()) {
        Await.until("the replica", () -> isInSync(client, copy));
        assertThat(contents(copy)).isEqualTo(contents);
      }
    }
    try (JarServer restarted = new JarServer(dir, SMALL_HEAP, MASTER);
        SocketClient client = restarted.connect()) {
      assertThat(contents(client)).isEqualTo(contents);
    }
    for (String log : List.of("master.log", "replica/replica.log")) {
      assertThat(Files.readAllLines(dir.resolve(log)))
          .noneMatch(line -> line.matches(".*(OutOfMemoryError|heap space| ERROR ).*"));
    }
  }

  private JarServer follow(JarServer master) throws IOException {
    return new JarServer(
        Files.createDirectory(dir.resolve("replica")),
        SMALL_HEAP,
        "--save",
        "",
        "--logfile",
        "replica.log",
        "--replicaof",
        "127.0.0.1 " + master.port());
  }

  private List<Future<?>> startStressors(JarServer master, JarServer replica) {
    List<Round> rounds =
        List.of(
            Stressors::write,
            Stressors::write,
            Stressors::writeHugeValues,
            Stressors::readSlowly,
            Stressors::listenSlowly,
            Stressors::sendHalfway,
            Stressors::publish,
            Stressors::runScripts,
            Stressors::takeSnapshots,
            stressors -> stressors.disturb(replica));
    List<Future<?>> running = new ArrayList<>();
    for (Round round : rounds) {
      Stressors stressors = new Stressors(master.port(), seed * 100 + running.size());
      running.add(threads.submit(() -> repeat(round, stressors)));
    }
    return running;
  }

  private int repeat(Round round, Stressors stressors) throws IOException, InterruptedException {
    int cutOff = 0;
    while (System.nanoTime() - end < 0 && !Thread.currentThread().isInterrupted()) {
      try {
        round.run(stressors);
      } catch (UncheckedIOException closedByServer) {
        cutOff++;
      }
    }
    return cutOff;
  }

  private long behaveWell(SocketClient client) {
    long rounds = 0;
    while (System.nanoTime() - end < 0) {
      String value = "v".repeat(1000) + ++rounds;
      client.expect("INCR good:count", ":" + rounds);
      client.expect("SET good:value " + value, "+OK");
      client.expect("GET good:value", '"' + value + '"');
    }
    return rounds;
  }

  private static boolean isInSync(SocketClient master, SocketClient replica) {
    return replica.info("master_link_status").equals("up")
        && replica.info("master_repl_offset").equals(master.info("master_repl_offset"));
  }

  /** A digest of each key's value. */
  private static Map<String, String> contents(SocketClient client) {
    Map<String, String> contents = new TreeMap<>();
    for (String key : client.ask("KEYS *").texts()) {
      String type = client.ask("TYPE " + key).text();
      Reply value =
          client.ask(
              switch (type) {
                case "string" -> "GET " + key;
                case "list" -> "LRANGE " + key + " 0 -1";
                case "set" -> "SMEMBERS " + key;
                case "hash" -> "HGETALL " + key;
                case "zset" -> "ZRANGE " + key + " 0 -1 WITHSCORES";
                case "stream" -> "XRANGE " + key + " - +";
                case "ReJSON-RL" -> "JSON.GET " + key;
                // A snapshot merges a digest's buffer, so only its copies' extremes must agree.
                case "TDIS-TYPE" -> "TDIGEST.QUANTILE " + key + " 0 1";
                default -> "DUMP " + key;
              });
      assertThat(value.isError()).as(value.text()).isFalse();
      Object comparable =
          switch (type) {
            case "set" -> new TreeSet<>(value.texts());
            case "hash" -> pairs(value.texts());
            default -> value;
          };
      String text = comparable.toString();
      contents.put(key, type + " " + text.length() + " " + text.hashCode());
    }
    return contents;
  }

  private static Map<String, String> pairs(List<String> words) {
    Map<String, String> pairs = new TreeMap<>();
    for (int i = 0; i < words.size(); i += 2) {
      pairs.put(words.get(i), words.get(i + 1));
    }
    return pairs;
  }
}
