package dev.vesper.cli;

import static dev.vesper.testing.SocketClient.callOnce;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs the jar and the scripts as processes. */
@Timeout(30)
class LaunchIT {
  private static final Path BIN = Path.of("bin").toAbsolutePath();
  private static final String JAR = Path.of("target/vesper.jar").toAbsolutePath().toString();
  private static final String JAVA_HOME = System.getProperty("java.home");
  private static final String JAVA = JAVA_HOME + "/bin/java";

  enum Way {
    JAR,
    SCRIPT,
    VERTX
  }

  @TempDir Path dir;
  private Process process;
  private int port;

  @BeforeEach
  void choosePort() throws IOException {
    port = RealRedis.freePort();
  }

  @AfterEach
  void endProcess() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }

  @ParameterizedTest
  @EnumSource
  void sigtermExitsWithZero(Way way) throws Exception {
    serve(way, Map.of("pidfile", "pid"));
    for (int i = 1; i <= 8; i++) {
      assertThat(callOnce(port, "INCR n")).isEqualTo(":" + i);
    }
    Path pidfile = dir.resolve("pid");
    Await.until("the pidfile", () -> pidfile.toFile().length() > 0);
    assertThat(pidfile).content().isEqualTo(process.pid() + "\n");

    process.destroy();
    assertThat(process.waitFor()).isZero();
    assertThat(pidfile).doesNotExist();
    assertThat(dir.resolve("err")).isEmptyFile();
  }

  @ParameterizedTest
  @EnumSource(names = {"SCRIPT", "VERTX"})
  void shutdownExitsWithZeroHavingLoggedToTheFile(Way way) throws Exception {
    serve(way, Map.of("logfile", "log"));
    try (SocketClient client = SocketClient.whenReady(port)) {
      client.send("SHUTDOWN");
      assertThat(client.isClosedByServer()).isTrue();
    }
    assertThat(process.waitFor()).isZero();
    assertThat(dir.resolve("log")).content().contains(String.valueOf(port));
    assertThat(dir.resolve("out")).isEmptyFile();
  }

  @ParameterizedTest
  @EnumSource(names = {"JAR", "VERTX"})
  void busyPortIsOneLineAndLeavesTheOwnersPidfile(Way way) throws Exception {
    Files.writeString(dir.resolve("pid"), "1");
    try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = busy.getLocalPort();
      serve(way, Map.of("pidfile", "pid", "logfile", "log"));
      assertFailsWith(String.valueOf(port));
    }
    assertThat(dir.resolve("pid")).hasContent("1");
  }

  @ParameterizedTest
  @EnumSource(names = {"JAR", "VERTX"})
  void failedLoadIsOneLine(Way way) throws Exception {
    Files.writeString(dir.resolve("dump.rdb"), "not a snapshot");
    serve(way, Map.of());
    assertFailsWith("dump.rdb");
  }

  @ParameterizedTest
  @CsvSource({
    "JAR, dir, No such file or directory",
    "JAR, logfile, Cannot open the logfile",
    "SCRIPT, prot, did you mean 'port'",
    "VERTX, prot, did you mean 'port'"
  })
  void badSettingIsOneLine(Way way, String name, String message) throws Exception {
    serve(way, Map.of(name, "missing/x"));
    assertFailsWith(message);
  }

  @Test
  void missingConfFileStopsTheLauncher() throws Exception {
    start(BIN + "/vertx", "run", "dev.vesper.MainVerticle", "-conf", "gone.json");
    assertFailsWith("gone.json");
  }

  @Test
  void stockLauncherServes() throws Exception {
    start(
        JAVA,
        "-cp",
        JAR,
        "io.vertx.launcher.application.VertxApplication",
        "dev.vesper.MainVerticle",
        "-conf",
        "{\"port\": " + port + "}");
    assertThat(callOnce(port, "SET k v")).isEqualTo("+OK");
  }

  @ParameterizedTest
  @EnumSource
  void sigtermSaves(Way way) throws Exception {
    serve(way, Map.of());
    assertThat(callOnce(port, "SET k v")).isEqualTo("+OK");
    process.destroy();
    assertThat(process.waitFor()).isZero();
    assertThat(dir.resolve("dump.rdb")).isNotEmptyFile();
  }

  @Test
  void launcherStartsANodeOnItsClusterFlag() throws Exception {
    int bus = RealRedis.freePort();
    start(
        BIN + "/vertx",
        "run",
        "dev.vesper.MainVerticle",
        "-cluster",
        "-cluster-port",
        "" + bus,
        "-conf",
        JsonObject.of("port", port, "cluster-port", RealRedis.freePort()).encode());
    try (SocketClient client = SocketClient.whenReady(port)) {
      Await.until("the cluster", () -> client.call("SET k v").equals("+OK"));
      client.expect("CONFIG GET cluster-bus-port", "[\"cluster-bus-port\", \"" + bus + "\"]");
    }
    process.destroy();
    assertThat(process.waitFor()).isZero();
    assertThat(dir.resolve("err")).isEmptyFile();
  }

  @Test
  void singleServerLoadsNoClusterCode() throws Exception {
    start(JAVA, "-verbose:class", "-jar", JAR, "--port", "" + port);
    SocketClient.whenReady(port).close();
    assertThat(dir.resolve("out"))
        .content()
        .contains("dev.vesper.storage")
        .doesNotContain("hazelcast", "vesper.cluster");
  }

  @Test
  void helpShowsTheFlags() throws Exception {
    start(JAVA, "-jar", JAR, "--help");
    assertThat(process.waitFor()).isZero();
    assertThat(dir.resolve("out")).content().startsWith("Usage: vesper").contains("--port");
  }

  @Test
  void scriptWorksThroughASymlinkWithASpace() throws Exception {
    start(
        Files.createSymbolicLink(dir.resolve("my link"), BIN.resolve("vesper")).toString(),
        "--version");
    assertThat(process.waitFor()).isZero();
    assertThat(dir.resolve("out"))
        .content()
        .matches("Vesper \\d+\\.\\d+\\S+\nRedis server v=8\\S+ .*\n");
  }

  private void serve(Way way, Map<String, String> extra) throws IOException {
    JsonObject settings = JsonObject.of("port", port);
    extra.forEach(settings::put);
    List<String> command =
        new ArrayList<>(
            switch (way) {
              case JAR -> List.of(JAVA, "-jar", JAR);
              case SCRIPT -> List.of(BIN + "/vesper", "--io-threads", "2");
              case VERTX ->
                  List.of(
                      BIN + "/vertx", "run", "dev.vesper.MainVerticle", "-instances", "4", "-conf");
            });
    if (way == Way.VERTX) {
      command.add(Files.writeString(dir.resolve("conf.json"), settings.encode()).toString());
    } else {
      settings.forEach(
          each -> command.addAll(List.of("--" + each.getKey(), each.getValue().toString())));
    }
    start(command.toArray(String[]::new));
  }

  private void start(String... command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(dir.toFile())
            .redirectOutput(dir.resolve("out").toFile())
            .redirectError(dir.resolve("err").toFile());
    builder.environment().keySet().removeIf(name -> name.matches("VESPER_.*|.*JAVA.*_OPTIONS"));
    builder.environment().putAll(Map.of("VESPER_JAR", JAR, "JAVA_HOME", JAVA_HOME));
    process = builder.start();
  }

  private void assertFailsWith(String message) throws Exception {
    assertThat(process.waitFor()).isEqualTo(1);
    assertThat(Files.readAllLines(dir.resolve("err"))).singleElement().asString().contains(message);
    assertThat(dir.resolve("out")).content().doesNotContain("Exception");
  }
}
