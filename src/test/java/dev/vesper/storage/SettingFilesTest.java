package dev.vesper.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.BuiltInSettings;
import dev.vesper.config.source.ConfigLoader;
import dev.vesper.server.ServerVerticle;
import dev.vesper.testing.Client;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SettingFilesTest extends ServerTest {
  private Config load(Path file) {
    List<String> flags =
        List.of(file.toString(), "--port", "0", "--bind", "127.0.0.1", "--dir", dir.toString());
    return new ConfigLoader(vertx, BuiltInSettings.all(), Map.of()).fromCommandLine(flags).await();
  }

  private RunningServer startFrom(Path file) {
    return deploy(new ServerVerticle(load(file), InstantSource.system()));
  }

  @Test
  void aclFileIsLoadedWholeOrNotAtAll() throws IOException {
    Path file = Files.writeString(dir.resolve("users"), "# Staff\nuser alice on >pw ~* +@all\n");
    RunningServer server = start("aclfile", "users");
    Client admin = server.connect();
    SocketClient alice = server.connect();
    alice.given("AUTH alice pw");
    Files.writeString(file, "user bob on\nuser eve <secret\n");
    assertThat(admin.call("ACL LOAD")).contains("users:2:", "no change").doesNotContain("secret");
    alice.given("PING");
    Files.writeString(file, "user bob on\n");
    admin.given("ACL LOAD", "ACL SETUSER carol >pw (+get ~k)", "ACL SAVE");
    assertThat(alice.isClosedByServer()).isTrue();
    List<String> users = admin.ask("ACL LIST").texts();
    assertThat(Files.readAllLines(file)).hasSize(3).isEqualTo(users);
    admin.given("MULTI", "ACL LOAD", "ACL LIST");
    assertThat(admin.ask("EXEC").get(1).texts()).isEqualTo(users);
  }

  @Test
  void aclFileWithoutTheDefaultUserKeepsThePassword() throws IOException {
    Files.writeString(dir.resolve("users"), "");
    start("aclfile", "users", "requirepass", "pw")
        .connect()
        .expect("PING", "-NOAUTH Authentication required.");
  }

  @Test
  void faultyUsersStopTheStart() {
    assertThatThrownBy(() -> start("aclfile", "gone"))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("gone");
    assertThatThrownBy(() -> start("user", "bob <secret"))
        .isInstanceOf(StartupException.class)
        .hasMessageNotContaining("secret");
    start().connect().expect("PING", "+PONG");
  }

  @Test
  void rewriteKeepsCommentsAndSurvivesARestart() throws IOException {
    Path file =
        Files.writeString(
            dir.resolve("a.conf"),
            "# Mine\nHZ 20\nsave 1 2\nsave 3 4\n\nuser alice on \">a b\" +ping\n");
    RunningServer first = startFrom(file);
    Client admin = first.connect();
    admin.given(
        "CONFIG SET hz 30 maxmemory 1gb save '' requirepass \"x \\\"\\xc3\\xa9\\n\"",
        "ACL SETUSER bob (+get \"~a'b)\"",
        "CONFIG REWRITE");
    String once = Files.readString(file);
    assertThat(once).startsWith("# Mine\nhz 30\nsave \"\"\n\nuser alice on").doesNotContain("a b");
    admin.given("CONFIG REWRITE");
    assertThat(file).hasContent(once);
    String settings = admin.call("CONFIG GET *");
    String users = admin.call("ACL LIST");
    first.close();

    Client again = startFrom(file).connect();
    again.given("AUTH \"x \\\"\\xc3\\xa9\\n\"");
    again.expect("CONFIG GET *", settings);
    again.expect("ACL LIST", users);
    again.given("AUTH alice 'a b'");
  }

  @Test
  void rewriteNeedsAFileInRedisFormat() throws IOException {
    try (RunningServer server = start()) {
      server.connect().expect("CONFIG REWRITE", "-ERR The server is running without a config file");
    }
    Path file = Files.writeString(dir.resolve("a.json"), "{}");
    assertThat(startFrom(file).connect().call("CONFIG REWRITE"))
        .startsWith("-ERR")
        .contains("JSON");
    assertThat(file).hasContent("{}");
  }
}
