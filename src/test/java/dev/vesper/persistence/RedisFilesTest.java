package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.RandomCommands;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files and payloads that go between Vesper and a real Redis, in both directions. */
class RedisFilesTest extends ServerTest {
  private final RandomCommands commands = new RandomCommands(9).withUnpredictable();

  /** Writes before and after a rewrite, so that the log has a base and an increment. */
  private Map<String, String> fill(Client client) {
    for (int i = 0; i < 4000; i++) {
      client.ask(commands.nextWrite());
      if (i == 2000) {
        client.given("BGREWRITEAOF", "MULTI", "SET str0 a", "RPUSH queue b", "EXEC");
      }
    }
    Await.until("the rewrite", () -> client.info("aof_rewrite_in_progress").equals("0"));
    client.given("SAVE");
    return RandomCommands.contents(client);
  }

  @Test
  void redisChecksAndLoadsVespersFiles() throws Exception {
    Map<String, String> contents;
    try (RunningServer server = start("appendonly", "yes")) {
      contents = fill(server.connect());
    }
    assertThat(RealRedis.tool("redis-check-rdb", dir.resolve("dump.rdb").toString()))
        .contains("RDB looks OK");
    assertThat(
            RealRedis.tool(
                "redis-check-aof", dir.resolve("appendonlydir/appendonly.aof.manifest").toString()))
        .contains("All AOF files and manifest are valid");
    for (String logged : List.of("no", "yes")) {
      try (RealRedis redis = new RealRedis(dir, "--appendonly", logged);
          Client client = redis.connect()) {
        assertThat(RandomCommands.contents(client)).isEqualTo(contents);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"yes", "no"})
  void vesperLoadsRedissFiles(String rdbBase) {
    Map<String, String> contents;
    try (RealRedis redis =
            new RealRedis(
                dir,
                "--appendonly",
                "yes",
                "--aof-use-rdb-preamble",
                rdbBase,
                "--aof-timestamp-enabled",
                "yes");
        Client client = redis.connect()) {
      contents = fill(client);
    }
    for (String logged : List.of("no", "yes")) {
      try (RunningServer server = start("appendonly", logged)) {
        assertThat(RandomCommands.contents(server.connect())).isEqualTo(contents);
      }
    }
  }

  @Test
  void keysMigrateToRedisAndBack(@TempDir Path other) {
    RunningServer server = start();
    Client ours = server.connect();
    IntStream.range(0, 3000).forEach(i -> ours.ask(commands.nextWrite()));
    Map<String, String> contents = RandomCommands.contents(ours);
    String rest = " \"\" 0 60000 KEYS timed " + String.join(" ", RandomCommands.KEYS);
    try (RealRedis redis = new RealRedis(other);
        Client theirs = redis.connect()) {
      ours.given("SET timed v EX 5000");
      ours.expect("MIGRATE 127.0.0.1 " + redis.port() + rest, "+OK");
      ours.expect("DBSIZE", ":0");
      assertThat(RandomCommands.contents(theirs)).isEqualTo(contents);
      theirs.expect("MIGRATE 127.0.0.1 " + server.port() + rest, "+OK");
    }
    assertThat(RandomCommands.contents(ours)).isEqualTo(contents);
    assertThat(ours.ask("TTL timed").number()).isBetween(4000L, 5000L);
  }

  @Test
  void migrateKeepsWhatTheTargetHasNotConfirmed() throws IOException {
    Client source = start().connect();
    RunningServer target = start();
    String to = "MIGRATE 127.0.0.1 " + target.port();
    source.given("MSET a 1 b 2");
    target.connect().given("SET a other");
    source.expect(
        to + " a 99 60000",
        "-ERR Target instance replied with error: ERR DB index is out of range");
    source.expect(
        to + " \"\" 0 60000 KEYS a b",
        "-ERR Target instance replied with error: BUSYKEY Target key name already exists.");
    source.expect(to + " b 0 60000", "+NOKEY");
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThat(source.call("MIGRATE 127.0.0.1 " + silent.getLocalPort() + " a 0 50"))
          .startsWith("-IOERR");
    }
    source.expect(to + " a 0 60000 COPY REPLACE", "+OK");
    source.expect("MGET a b", "[\"1\", $-1]");
    target.connect().expect("MGET a b", "[\"1\", \"2\"]");
  }
}
