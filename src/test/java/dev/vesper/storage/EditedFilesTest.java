package dev.vesper.storage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.config.Config;
import dev.vesper.config.source.ConfigLoader;
import dev.vesper.server.ServerVerticle;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The config file and the ACL file, as people write them and as the server writes them back. */
class EditedFilesTest extends ServerTest {
  private RunningServer startFrom(Path file) {
    Config config =
        new ConfigLoader(vertx, Extensions.builtIn().settings(), Map.of())
            .fromCommandLine(List.of(file.toString(), "--port", "0", "--dir", dir.toString()))
            .await();
    return deploy(new ServerVerticle(config, InstantSource.system()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"include %s\nhz 11\n", "save 5 5\nhz 11\nuser bob on\ninclude %s\n"})
  void rewriteNeitherMultipliesNorLosesToAnInclude(String text) throws IOException {
    Path included =
        Files.writeString(
            dir.resolve("b.conf"), "save 77 7\nhz 12\ntimeout 9\nuser ann on nopass\n");
    Path file = Files.writeString(dir.resolve("a.conf"), text.formatted(included));
    String expected;
    try (RunningServer server = startFrom(file)) {
      SocketClient client = server.connect();
      client.given("CONFIG SET hz 13 timeout 0", "ACL SETUSER ann +get", "CONFIG REWRITE");
      expected = state(client);
    }
    for (int i = 0; i < 2; i++) {
      try (RunningServer server = startFrom(file)) {
        SocketClient client = server.connect();
        assertThat(state(client)).isEqualTo(expected);
        client.given("CONFIG REWRITE");
      }
    }
  }

  private static String state(SocketClient client) {
    return client.call("CONFIG GET save hz timeout") + client.call("ACL LIST");
  }

  @Test
  void noBreakSpaceInAnAclFileIsNamed() throws IOException {
    Files.writeString(dir.resolve("users.acl"), "user\u00a0ann on");
    assertThatThrownBy(() -> start("aclfile", "users.acl")).hasMessageContaining("no-break space");
  }

  @Test
  void passwordIsAnyBytes() throws IOException {
    Path file = Files.writeString(dir.resolve("a.conf"), "requirepass gr\u00fcn", ISO_8859_1);
    try (RunningServer server = startFrom(file)) {
      SocketClient client = server.connect();
      client.expect("AUTH \"gr\\xfcn\"", "+OK");
      client.given(
          "CONFIG SET requirepass \"\\xff\\xc3\\xa9\" masterauth \"\\xfe\"", "CONFIG REWRITE");
    }
    assertThat(file).content().contains("requirepass \"\\xff\\xc3\\xa9\"", "masterauth \"\\xfe\"");
    SocketClient client = startFrom(file).connect();
    assertThat(client.call("AUTH \"\\xfe\\xc3\\xa9\"")).startsWith("-WRONGPASS");
    client.expect("AUTH \"\\xff\\xc3\\xa9\"", "+OK");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aclFileMayHaveAByteOrderMark(String encoding) throws IOException {
    Files.writeString(
        dir.resolve("users.acl"), "\ufeffuser ann on >\u00e9\r\n", Charset.forName(encoding));
    start("aclfile", "users.acl").connect().expect("AUTH ann \"\\xc3\\xa9\"", "+OK");
  }
}
