package dev.vesper.front;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.Http;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.TrackingArgs;
import io.lettuce.core.support.caching.CacheAccessor;
import io.lettuce.core.support.caching.CacheFrontend;
import io.lettuce.core.support.caching.ClientSideCaching;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tools that people use with Redis, unchanged. */
class OperatorToolsTest extends ServerTest {
  private Client client;
  private int port;

  @BeforeEach
  void fill() {
    RunningServer server = start("maxmemory-policy", "allkeys-lfu");
    port = server.port();
    client = server.connect();
    client.given(
        "SET text hello",
        "RPUSH list a b",
        "HSET hash f v",
        "SADD set a",
        "ZADD zset 1 a",
        "XADD stream * f v");
  }

  private String[] words(String arguments) {
    return ("-h 127.0.0.1 -p " + port + " " + arguments).split(" ", -1);
  }

  private Process cli(String arguments) {
    return RealRedis.launch(
        new ProcessBuilder(
            Stream.concat(Stream.of("redis-cli"), Stream.of(words(arguments))).toList()));
  }

  @ParameterizedTest
  @CsvSource({
    "--bigkeys, 1 lists with 2 items",
    "--memkeys, 1 hashs with",
    "--hotkeys, hot key found",
    "--scan, zset"
  })
  void cliSurveysTheKeys(String flag, String expected) throws IOException, InterruptedException {
    assertThat(RealRedis.tool("redis-cli", words(flag))).contains(expected).doesNotContain("ERR");
  }

  @Test
  void cliMeasuresLatency() throws IOException, InterruptedException {
    assertThat(RealRedis.tool("redis-cli", words("--latency -i 0.1")))
        .matches("(?s)\\d+ \\d+ [\\d.]+ \\d+.*");
  }

  @Test
  void cliShowsStatistics() {
    // It prints to a pipe only when its buffer is full.
    Process process = cli("--stat -i 0.001");
    try {
      assertThat(process.inputReader().lines().skip(2).findFirst().orElseThrow())
          .matches("6 +[1-9][\\d.]*[BKM] +2 +0 +\\d+ .*");
    } finally {
      process.destroyForcibly();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--pipe, SET k v, 'errors: 0, replies: 1'",
    "--no-raw, help getrange, GETRANGE key start end"
  })
  void cliReadsItsInput(String flag, String line, String expected) throws IOException {
    Process process = cli(flag);
    try (Writer input = process.outputWriter()) {
      input.write(line + "\r\n");
    }
    assertThat(
            process
                .inputReader()
                .lines()
                .collect(Collectors.joining("\n"))
                .replaceAll("\\e\\[\\d+m", ""))
        .contains(expected);
  }

  @Test
  void benchmarkRunsAllItsTests() throws IOException, InterruptedException {
    assertThat(RealRedis.tool("redis-benchmark", words("-q -n 100 -c 2")))
        .contains("MSET")
        .doesNotContain("WARN", "ERR");
  }

  @Test
  void exporterScrapesWithoutErrors() {
    int web = RealRedis.freePort();
    Process exporter =
        RealRedis.launch(
            new ProcessBuilder(
                    "prometheus-redis-exporter",
                    "-redis.addr=127.0.0.1:" + port,
                    "-web.listen-address=127.0.0.1:" + web,
                    "-check-keys=list")
                .redirectOutput(ProcessBuilder.Redirect.DISCARD));
    try {
      Await.until("the exporter", () -> isOpen(web));
      assertThat(Http.get(web, "/metrics"))
          .contains(
              "redis_up 1",
              "redis_exporter_last_scrape_error{err=\"\"} 0",
              "redis_db_keys{db=\"db0\"} 6",
              "redis_commands_total{cmd=\"set\"} 1",
              "redis_key_size{db=\"db0\",key=\"list\"} 2",
              "redis_memory_used_bytes",
              "redis_slowlog_length");
    } finally {
      exporter.destroyForcibly().onExit().join();
    }
  }

  private static boolean isOpen(int port) {
    try {
      new SocketClient(port).close();
      return true;
    } catch (UncheckedIOException notYet) {
      return false;
    }
  }

  @Test
  void lettuceCachesUntilTheKeyChanges() {
    Map<String, String> cache = new ConcurrentHashMap<>();
    try (RedisClient lettuce = RedisClient.create(RedisURI.create("127.0.0.1", port));
        CacheFrontend<String, String> frontend =
            ClientSideCaching.enable(
                CacheAccessor.forMap(cache), lettuce.connect(), TrackingArgs.Builder.enabled())) {
      assertThat(frontend.get("text")).isEqualTo("hello");
      assertThat(cache).containsKey("text");
      client.given("SET text changed");
      Await.until("the invalidation", cache::isEmpty);
      assertThat(frontend.get("text")).isEqualTo("changed");
    }
  }

  @Test
  void modulesAndClusterAreSaidToBeAbsent() {
    assertThat(client.call("MODULE LIST")).contains("ReJSON");
    client.expect("MODULE LOAD x", "-ERR Vesper cannot load Redis modules");
    for (String line : List.of("CLUSTER INFO", "ASKING", "READONLY", "READWRITE")) {
      client.expect(line, "-ERR This instance has cluster support disabled");
    }
  }
}
