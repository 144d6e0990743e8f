package dev.vesper.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.vesper.command.Version;
import dev.vesper.testing.Await;
import dev.vesper.testing.JarServer;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Socket;
import io.vertx.core.transport.Transport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The server as shells, containers and systemd start it. */
@Timeout(60)
@EnabledOnOs(OS.LINUX)
class ServiceIT {
  private static final Path ROOT = Path.of("").toAbsolutePath();

  @TempDir Path dir;
  private final int port = RealRedis.freePort();
  private final List<ProcessHandle> started = new ArrayList<>();

  @AfterEach
  void endProcesses() {
    started.forEach(ProcessHandle::destroyForcibly);
    started.forEach(process -> process.onExit().join());
  }

  /** Runs a line of bash with no locale, in which "$@" are flags for a free port. */
  private Process shell(String line) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder("bash", "-c", line, "bash", "--port", "" + port)
            .directory(dir.toFile())
            .redirectErrorStream(true)
            .redirectOutput(dir.resolve("out").toFile());
    Map<String, String> variables = builder.environment();
    variables.keySet().retainAll(Set.of("PATH"));
    variables.putAll(
        Map.of(
            "ROOT",
            ROOT.toString(),
            "VESPER_JAR",
            ROOT + "/target/vesper.jar",
            "JAVA_HOME",
            System.getProperty("java.home")));
    Process process = builder.start();
    started.add(process.toHandle());
    return process;
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s/notify", "@%s"})
  void systemdHearsReadyAndStopping(String form) throws Exception {
    assumeTrue(Transport.EPOLL.available());
    String name = form.formatted(dir);
    Socket manager = Socket.newSocketDomainDgram();
    try {
      manager.bind(new DomainSocketAddress(name.replace('@', '\0')));
      Process server =
          shell(
              "NOTIFY_SOCKET="
                  + name
                  + " exec \"$ROOT/bin/vesper\" \"$@\" --supervised auto --daemonize yes");
      Await.until("READY", () -> receive(manager).contains("READY=1"));
      server.destroy();
      assertThat(server.waitFor()).isZero();
      assertThat(receive(manager)).contains("STOPPING=1");
    } finally {
      manager.close();
    }
  }

  private static String receive(Socket socket) {
    ByteBuffer buffer = ByteBuffer.allocateDirect(256);
    try {
      return UTF_8.decode(buffer.limit(socket.read(buffer, 0, buffer.capacity()))).toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void daemonTakesAPipedConfigAndReportsABusyPort() throws Exception {
    String line = "\"$ROOT/bin/vesper\" <(printf 'daemonize yes\\npidfile pid\\nhz 17') \"$@\"";
    assertThat(shell(line).waitFor()).isZero();
    started.add(
        ProcessHandle.of(Long.parseLong(Files.readString(dir.resolve("pid")).strip()))
            .orElseThrow());
    assertThat(shell(line).waitFor()).isOne();
    assertThat(dir.resolve("out")).content().contains("Address already in use");
    try (SocketClient client = SocketClient.whenReady(port)) {
      client.expect("CONFIG GET hz", "[\"hz\", \"17\"]");
    }
  }

  @Test
  void jarWithoutALocaleKeepsBytesAndIgnoresHangUp() throws Exception {
    Process server =
        shell(
            "VESPER_MASTERAUTH=$'\\xc3\\xa9' exec \"$JAVA_HOME/bin/java\" -jar \"$VESPER_JAR\" - \"$@\" --requirepass $'\\xc3\\xbc\\xff' <<<'pidfile pid'");
    Path status = Path.of("/proc/" + server.pid() + "/status");
    Await.until("SIGHUP to be ignored", () -> ignoresHangUp(status));
    // Under nohup the signal is ignored from the start, so the port may not be open yet.
    try (SocketClient client = SocketClient.whenReady(port)) {
      client.expect("AUTH \"\\xc3\\xbc\\xff\"", "+OK");
      assertThat(client.call("CONFIG GET masterauth"))
          .isEqualTo(client.call("EVAL \"return {'masterauth', ARGV[1]}\" 0 \"\\xc3\\xa9\""));
    }
    Await.until("the pidfile", () -> Files.exists(dir.resolve("pid")));
  }

  private static boolean ignoresHangUp(Path status) {
    try {
      return Files.readAllLines(status).stream()
          .anyMatch(line -> line.matches("SigIgn:.*[13579bdf]"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "536870912, 17, '', -Xmx336m, -Xms",
    "max, 17, '', -Xms160m, -Xmx",
    "2147483648, 17, '', MaxRAMPercentage=75, -Xmx",
    "536870912, 17, -XX:MaxRAMPercentage=10, MaxRAMPercentage=75.*MaxRAMPercentage=10, -Xmx",
    "max, 99, '', UseG1GC, IHOP"
  })
  void optionsFitTheContainerTheJavaAndTheUser(
      String limit, int java, String given, String wanted, String unwanted) throws Exception {
    Files.writeString(dir.resolve("limit"), limit);
    shell(
            "source \"$ROOT/bin/launch.bash\"; given=(%s) update=0; leave_room none limit; choose_options %d; echo \"${options[*]}\""
                .formatted(given, java))
        .waitFor();
    assertThat(dir.resolve("out")).content().containsPattern(wanted).doesNotContain(unwanted);
  }

  @Test
  void outputEndsWhileTheClassArchiveIsStillBeingMade() throws Exception {
    // This Java's rehearsal cannot end before the caller has read all of the launcher's output.
    Files.writeString(
        dir.resolve("java"),
        """
        #!/usr/bin/env bash
        case "$*" in
          -version) echo 'openjdk version "17.0.1"' ;;
          *Rehearsal) until [[ -e read || ! -e java ]]; do sleep 0.05; done; touch rehearsed; exit 1 ;;
          *) echo served ;;
        esac
        """);
    Process caller =
        shell(
            """
            set -e; mkdir bin lib; cp "$ROOT"/bin/{vesper,launch.bash} java bin; touch lib/vesper.jar
            chmod +x bin/java; unset VESPER_JAR; JAVA_HOME=$PWD bin/vesper 2>&1 | cat; touch read
            """);
    assertThat(caller.waitFor()).isZero();
    assertThat(dir.resolve("out")).hasContent("served");
    Await.until("the rehearsal", () -> Files.exists(dir.resolve("rehearsed")));
  }

  @Test
  void replicaFollowsItsMastersNameToAnotherAddress() throws Exception {
    Path hosts = Files.writeString(dir.resolve("hosts"), "127.0.0.2 master.test\n");
    Path masterDir = Files.createDirectory(dir.resolve("master"));
    try (JarServer master =
            new JarServer(masterDir, List.of(), "--bind", "127.0.0.1", "127.0.0.2");
        SocketClient writer = master.connect();
        JarServer replica = new JarServer(dir, List.of("-Djdk.net.hosts.file=" + hosts));
        SocketClient reader = replica.connect()) {
      reader.given("REPLICAOF master.test " + master.port());
      Await.until(
          "the link", () -> writer.call("CLIENT LIST TYPE replica").contains("laddr=127.0.0.2:"));
      Files.writeString(hosts, "127.0.0.1 master.test\n");
      writer.given("CONFIG SET bind 127.0.0.1", "CLIENT KILL TYPE replica");
      Await.until(
          "the new link",
          () -> writer.call("CLIENT LIST TYPE replica").contains("laddr=127.0.0.1:"));
    }
  }

  @Test
  void releaseServesADumpWithoutMavenFromAFolderOutsideAscii() throws Exception {
    try (JarServer first = new JarServer(dir, List.of());
        SocketClient client = first.connect()) {
      client.given("SET k v", "SAVE");
    }
    // The PATH has only what the script needs, and no flock to make a class archive with.
    Process server =
        shell(
            """
        set -e; folder=$'gr\\xc3\\xbcn x'; mkdir "$folder" tools; cd "$folder"; mv ../dump.rdb .
        tar xzf "$ROOT/target/vesper-%s.tar.gz" --strip-components 1; test -f conf/vesper.service
        for tool in bash dirname getconf readlink; do ln -s "$(command -v $tool)" ../tools; done
        unset VESPER_JAR; cd ..; PATH=$PWD/tools "$folder/bin/vesper" "$folder/conf/vesper.conf" "$@" --dir "$folder" &
        wait $!; rm -r "$folder" tools
        """
                .formatted(Version.VESPER));
    try (SocketClient client = SocketClient.whenReady(port)) {
      server.descendants().forEach(started::add);
      client.expect("GET k", "\"v\"");
      client.send("SHUTDOWN NOSAVE");
      assertThat(server.waitFor()).isZero();
    }
  }
}
