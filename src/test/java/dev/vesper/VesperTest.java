package dev.vesper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.embedded.Controlled;
import dev.vesper.embedded.Controls;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.SocketClient;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class VesperTest {
  @TempDir Path dir;

  private Path snapshot() {
    try (Vesper server = Vesper.builder().set("dir", dir.toString()).set("save", "3600 1").start();
        Client client = new SocketClient(server.port())) {
      client.given("SET k v");
    }
    return dir.resolve("dump.rdb");
  }

  @Test
  void hostIsTheFirstAddressBound() {
    try (Vesper server = Vesper.builder().set("bind", "127.0.0.1").start()) {
      assertThat(server.host()).isEqualTo("127.0.0.1");
    }
  }

  @Test
  void fiftyRunSideBySideAndLeaveNoThreadOrPort() throws IOException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<Future<Vesper>> starting =
        Stream.generate(Vesper.builder()::startAsync).limit(50).toList();
    List<Vesper> servers = starting.stream().map(each -> each.await()).toList();
    for (Vesper server : servers) {
      try (Client client = new SocketClient(server.port())) {
        client.expect("INCR n", ":1");
      }
      assertThat(server.uri()).isEqualTo("redis://127.0.0.1:" + server.port());
    }
    servers.forEach(Vesper::close);
    new ServerSocket(servers.get(0).port(), 1, InetAddress.getLoopbackAddress()).close();
    awaitNoThreadsBut(before);
  }

  @Test
  void closedServerHoldsNoMemory() {
    ManualClock clock = new ManualClock();
    Vesper server = Vesper.builder().clock(clock).start();
    WeakReference<Controls> internals = new WeakReference<>(((Controlled) server).controls());
    server.close();
    Await.until(
        "the server to be collected",
        () -> {
          System.gc();
          return internals.get() == null;
        });
    clock.advance(Duration.ofDays(1));
    server.close();
  }

  @Test
  void savesOnlyWhenToldToAndThenOutOfTheWay() {
    Path scratch;
    try (Vesper server = Vesper.builder().start();
        Client client = new SocketClient(server.port())) {
      client.given("SET k v", "FLUSHALL");
      scratch = Path.of(client.ask("CONFIG GET dir").get(1).text());
      assertThat(scratch).doesNotExist();
      client.given("SAVE");
      assertThat(scratch.resolve("dump.rdb")).exists();
    }
    assertThat(scratch).doesNotExist();
  }

  @Test
  void rewrittenFileDoesNotNameTheTemporaryDirectory(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("redis.conf"), "timeout 5\n");
    try (Vesper server = Vesper.builder().configFile(file).start();
        Client client = new SocketClient(server.port())) {
      client.given("CONFIG SET timeout 6", "CONFIG REWRITE");
    }
    assertThat(Files.readAllLines(file))
        .contains("timeout 6")
        .noneMatch(line -> line.startsWith("dir "));
  }

  @Test
  void replicatesWithoutADirectory() {
    try (Vesper master = Vesper.builder().rdb(snapshot()).start();
        Vesper replica = Vesper.builder().set("replicaof", "127.0.0.1 " + master.port()).start();
        Client client = new SocketClient(replica.port())) {
      Await.until("the sync", () -> client.call("GET k").equals("\"v\""));
    }
  }

  @Test
  void startsFromAnRdbThatItNeverChanges() throws IOException {
    Path file = snapshot();
    byte[] before = Files.readAllBytes(file);
    Vesper.Builder builder = Vesper.builder().rdb(file);
    try (Vesper first = builder.start();
        Vesper second = builder.start();
        Client one = new SocketClient(first.port());
        Client other = new SocketClient(second.port())) {
      one.given("APPEND k w", "SAVE");
      other.expect("GET k", "\"v\"");
      assertThat(dir.toFile().list()).containsExactly("dump.rdb");
    }
    assertThat(file).hasBinaryContent(before);
  }

  @Test
  void settingsOverrideTheFile() throws IOException {
    Path file = Files.writeString(dir.resolve("redis.conf"), "maxmemory 1mb\nhz 20\n");
    try (Vesper server = Vesper.builder().set("maxmemory", "2mb").configFile(file).start();
        Client client = new SocketClient(server.port())) {
      client.expect(
          "CONFIG GET maxmemory hz save",
          "[\"hz\", \"20\", \"maxmemory\", \"2097152\", \"save\", \"\"]");
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void uriNamesAUnixSocketIfThereIsNoPort() {
    Path socket = dir.resolve("s");
    try (Vesper server = Vesper.builder().set("unixsocket", socket.toString()).start()) {
      assertThat(server.uri()).isEqualTo("unix://" + socket);
      assertThat(socket).exists();
    }
    assertThat(socket).doesNotExist();
  }

  @Test
  void failedStartThrowsTheCauseAndLeavesNothing() throws IOException {
    Path damaged = Files.writeString(dir.resolve("bad.rdb"), "REDIS0011\0");
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (Vesper other = Vesper.builder().start()) {
      Map.of(
              "did you mean 'maxmemory'", Vesper.builder().set("maxmemroy", "1"),
              "no such file", Vesper.builder().rdb(dir.resolve("missing.rdb")),
              "Cannot read the config file",
                  Vesper.builder().configFile(dir.resolve("missing.conf")),
              "ends too early", Vesper.builder().rdb(damaged),
              "already in use", Vesper.builder().port(other.port()))
          .forEach(
              (cause, builder) ->
                  assertThatThrownBy(builder::start)
                      .isInstanceOf(IllegalStateException.class)
                      .hasMessageContaining(cause));
    }
    awaitNoThreadsBut(before);
  }

  @Test
  void closeThrowsIfTheDataCannotBeSaved() throws IOException {
    Vesper server = Vesper.builder().set("dir", dir.toString()).set("save", "3600 1").start();
    Files.createDirectories(dir.resolve("dump.rdb/in-the-way"));
    assertThatThrownBy(server::close).hasMessageContaining("could not be saved");
    server.close();
  }

  @Test
  void shutdownByAClientFreesTheThreads() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (Vesper server = Vesper.builder().start();
        Client client = new SocketClient(server.port())) {
      client.send("SHUTDOWN");
      awaitNoThreadsBut(before);
    }
  }

  @Test
  void endlessScriptDoesNotOutlastAStillClock() {
    try (Vesper server =
            Vesper.builder().clock(new ManualClock()).set("busy-reply-threshold", "10").start();
        Client runner = new SocketClient(server.port());
        Client other = new SocketClient(server.port())) {
      runner.send("EVAL \"while true do end\" 0");
      Await.until("BUSY", () -> other.call("GET k").startsWith("-BUSY"));
    }
  }

  @Test
  void livesInTheApplicationsVertx() {
    Vertx vertx = Vertx.vertx();
    Vesper.Builder builder = Vesper.builder().vertx(vertx);
    vertx.executeBlocking(builder::start).compose(Vesper::closeAsync).await();
    assertThat(vertx.deploymentIDs()).isEmpty();
    assertThatThrownBy(() -> vertx.timer(1).map(fired -> builder.start()).await())
        .hasMessageContaining("startAsync()");

    Vesper server = vertx.timer(1).compose(fired -> builder.startAsync()).await();
    try (SocketClient client = new SocketClient(server.port())) {
      client.expect("PING", "+PONG");
      vertx.close().await();
      assertThat(client.isClosedByServer()).isTrue();
    }
    server.close();
  }

  @Test
  void manualClockMovesEverythingThatHasATime() {
    ManualClock clock = new ManualClock(Instant.ofEpochSecond(1000));
    try (Vesper server = Vesper.builder().clock(clock).start();
        Client client = new SocketClient(server.port());
        Client blocked = new SocketClient(server.port())) {
      client.given("SET k v EX 3600", "HSET h f v", "HEXPIRE h 3600 FIELDS 1 f");
      blocked.send("BLPOP l 3600");
      Await.until("BLPOP", () -> client.info("blocked_clients").equals("1"));

      clock.advance(Duration.ofHours(1).minusMillis(1));
      client.expect("EXISTS k h", ":2");
      assertThat(client.info("blocked_clients")).isEqualTo("1");

      clock.advance(Duration.ofMillis(1));
      client.expect("DBSIZE", ":0");
      assertThat(blocked.read()).isEqualTo("*-1");
      client.expect("TIME", "[\"4600\", \"0\"]");
      client.expect("XADD s * f v", "\"4600000-0\"");
      assertThatThrownBy(() -> clock.advance(Duration.ofMillis(-1))).hasMessageContaining("back");
    }
  }

  private static void awaitNoThreadsBut(Set<Thread> before) {
    Await.until(
        "threads to end",
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .allMatch(
                    thread ->
                        before.contains(thread) || !thread.getName().matches("(vert|vesper).*")));
  }
}
