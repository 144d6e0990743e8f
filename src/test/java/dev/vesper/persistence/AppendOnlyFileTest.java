package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.ManualClock;
import dev.vesper.config.StartupException;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.testing.Await;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import dev.vesper.testing.TestEngine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AppendOnlyFileTest extends ServerTest {
  private static final String SET_A = "*3\r\n$3\r\nSET\r\n$1\r\na\r\n$1\r\n1\r\n";
  private static final String SET_B = SET_A.replace('a', 'b');
  private static final String MULTI = "*1\r\n$5\r\nMULTI\r\n";
  private static final String EXEC = "*1\r\n$4\r\nEXEC\r\n";

  private final ManualClock clock = new ManualClock(TestEngine.START);

  private RunningServer startLogging(String... more) {
    return start(
        clock,
        new Disk(),
        Stream.concat(Stream.of("appendonly", "yes"), Stream.of(more)).toArray(String[]::new));
  }

  private Path logOf(String content) throws IOException {
    Path directory = Files.createDirectories(dir.resolve("appendonlydir"));
    Files.writeString(directory.resolve("appendonly.aof.manifest"), "file log seq 1 type i\n");
    return Files.writeString(directory.resolve("log"), content);
  }

  @Test
  void replayLaterSeesTheKeysThatTheCommandsSaw() {
    try (RunningServer server = startLogging()) {
      SocketClient client = server.connect();
      client.given("SET saved 1 EX 5", "BGREWRITEAOF");
      Await.until("the rewrite", () -> client.info("aof_rewrites").equals("2"));
      client.given(
          "PERSIST saved",
          "SELECT 2",
          "SET n 1 EX 5",
          "INCR n",
          "SET kept 1 EX 5",
          "EXPIRE kept 100");
    }
    clock.advance(Duration.ofSeconds(10));
    SocketClient client = startLogging().connect();
    client.expect("TTL saved", ":-1");
    client.given("SELECT 2");
    client.expect("GET n", "$-1");
    client.expect("TTL kept", ":90");
  }

  static List<String> tornTails() {
    return List.of(
        "*",
        SET_B.substring(0, 20),
        SET_B.substring(0, SET_B.length() - 1),
        MULTI + SET_B,
        "*3\r\n\0\0\0\0",
        "*1\r\n$2000000000\r\nx");
  }

  @ParameterizedTest
  @MethodSource("tornTails")
  void tornTailIsCutOffAndKept(String tail) throws IOException {
    String intact = "#TS:1\r\n" + MULTI + SET_A + EXEC;
    Path log = logOf(intact + tail);
    assertThatThrownBy(() -> startLogging("aof-load-truncated", "no"))
        .hasMessageContaining("offset " + intact.length());
    try (RunningServer server = startLogging()) {
      server.connect().given("SET c 3");
    }
    assertThat(log.resolveSibling("log.cut-at-" + intact.length())).content().isEqualTo(tail);
    startLogging().connect().expect("MGET a b c", "[\"1\", $-1, \"3\"]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "garbage\r\n",
        "\0\0\0",
        EXEC,
        "*1\r\n$6\r\nNOSUCH\r\n",
        "*1\r\n$3\r\nSET\r\n",
        "*1\r\n$8\r\nSHUTDOWN\r\n"
      })
  void damageInTheMiddleStopsTheStartWithFileAndOffset(String damage) throws IOException {
    Path log = logOf(SET_A + damage + SET_B);
    assertThatThrownBy(this::startLogging)
        .isInstanceOf(StartupException.class)
        .hasMessageContainingAll(log.toString(), "offset " + SET_A.length());
    assertThat(log).content().isEqualTo(SET_A + damage + SET_B);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "file ../log seq 1 type i",
        "file log seq 1",
        "file gone seq 1 type b",
        "file log seq 2 type i\nfile log seq 1 type i"
      })
  void badManifestStopsTheStart(String manifest) throws IOException {
    Files.writeString(logOf(SET_A).resolveSibling("appendonly.aof.manifest"), manifest);
    assertThatThrownBy(this::startLogging)
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("appendonlydir");
  }

  @Test
  void startDeletesTheFilesThatARewriteHadReplacedAndNoOthers() throws IOException {
    Path log = logOf(SET_A);
    Path replaced = Files.writeString(log.resolveSibling("old"), SET_B);
    Path unlisted = Files.writeString(log.resolveSibling("appendonly.aof.7.incr.aof"), SET_B);
    Path manifest =
        Files.writeString(
            log.resolveSibling("appendonly.aof.manifest"),
            "file old seq 1 type h\nfile gone seq 2 type h\nfile log seq 3 type h\nfile log seq 3 type i\n");
    startLogging().connect().expect("MGET a b", "[\"1\", $-1]");
    assertThat(replaced).doesNotExist();
    assertThat(List.of(log, unlisted)).allMatch(Files::exists);
    assertThat(manifest).hasContent("file log seq 3 type i\n");
  }

  @Test
  void rewriteKeepsListingAnOldFileUntilItIsGone() throws IOException {
    Path log = logOf(SET_A);
    SocketClient client = startLogging().connect();
    Files.delete(log);
    Path obstacle = Files.createDirectories(log.resolve("obstacle"));
    client.given("BGREWRITEAOF");
    Await.until("the rewrite", () -> client.info("aof_rewrites").equals("1"));
    Path manifest = log.resolveSibling("appendonly.aof.manifest");
    assertThat(manifest).content().contains("file log seq 1 type h");

    Files.delete(obstacle);
    Await.until("a start", () -> client.call("BGREWRITEAOF").endsWith("started"));
    Await.until("the next", () -> client.info("aof_rewrites").equals("2"));
    assertThat(log).doesNotExist();
    assertThat(manifest).content().doesNotContain("type h");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void singleFileOfOlderRedisLoads(boolean preamble) throws IOException {
    Path file = dir.resolve("appendonly.aof");
    if (preamble) {
      try (RunningServer server = start("dbfilename", "appendonly.aof")) {
        server.connect().given("SET a 1", "SAVE");
      }
    }
    Files.writeString(
        file,
        (preamble ? "" : SET_A) + SET_B,
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
    try (RunningServer server = startLogging()) {
      server.connect().given("INCR b");
    }
    startLogging().connect().expect("MGET a b", "[\"1\", \"2\"]");
  }

  @Test
  void turningTheLogOnKeepsTheSnapshotsData() throws IOException {
    try (RunningServer server = start()) {
      server.connect().given("SET a 1", "SAVE");
    }
    startLogging().close();
    Files.delete(dir.resolve("dump.rdb"));
    startLogging().connect().expect("GET a", "\"1\"");
  }

  @Test
  void logTurnsOnAndOffAtRunTime() {
    try (RunningServer server = start()) {
      SocketClient client = server.connect();
      assertThat(client.call("WAITAOF 1 0 0")).startsWith("-ERR WAITAOF cannot be used");
      client.given(
          "SET a 1", "CONFIG SET appendonly yes", "SET b 2", "CONFIG SET appendonly no", "SET c 3");
      client.given("CONFIG SET appendonly yes appendfsync no", "SET d 4");
      client.expect("WAITAOF 1 0 0", "[:1, :0]");
      client.expect("WAITAOF 1 1 1", "[:1, :0]");
      client.given("DEBUG LOADAOF", "INCR d", "CONFIG SET appendonly no", "SET e 5");
    }
    startLogging().connect().expect("MGET a b c d e", "[\"1\", \"2\", \"3\", \"5\", $-1]");
  }

  @Test
  void growthStartsARewriteThatLeavesOneBaseAndOneIncrement() {
    try (RunningServer server = startLogging("auto-aof-rewrite-min-size", "10kb")) {
      SocketClient client = server.connect();
      Await.until(
          "the rewrite",
          () ->
              client.call("SET k " + "x".repeat(1000)).equals("+OK")
                  && client.info("aof_rewrites").equals("2"));
      client.given("SET k last");
    }
    assertThat(dir.resolve("appendonlydir").toFile().list())
        .containsExactlyInAnyOrder(
            "appendonly.aof.manifest", "appendonly.aof.2.base.rdb", "appendonly.aof.2.incr.aof");
    startLogging().connect().expect("GET k", "\"last\"");
  }
}
