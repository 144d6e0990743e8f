package dev.vesper.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.config.StartupException;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RenamesTest extends ServerTest {
  private static final String RENAMES = "FLUSHALL '' set Put config secret-1";

  @Test
  void oldNamesAreUnknownAndNewOnesWork() {
    SocketClient client = start("rename-command", RENAMES).connect();
    client.expect(
        "flushAll now", "-ERR unknown command 'flushAll', with args beginning with: 'now' ");
    assertThat(client.call("CONFIG GET hz")).startsWith("-ERR unknown command 'CONFIG'");
    client.expect("SECRET-1 GET hz", "[\"hz\", \"10\"]");
    client.given("MULTI", "PUT k v");
    client.expect("EXEC", "[+OK]");
    assertThat(client.call("COMMAND LIST")).doesNotContain("flushall").contains("config|get");
    assertThat(client.call("COMMAND INFO put")).contains("\"set\"");
  }

  @Test
  void scriptsAndAclFollow() {
    SocketClient client = start("rename-command", RENAMES).connect();
    assertThat(client.call("EVAL \"return redis.call('flushall')\" 0"))
        .contains("Unknown Redis command");
    client.expect("EVAL \"return redis.call('put', 'k', 'v')\" 0", "+OK");
    client.given("ACL SETUSER u on nopass ~* +@all -set", "AUTH u any");
    assertThat(client.call("PUT k v")).startsWith("-NOPERM");
  }

  @Test
  void twoCommandsCanSwapNames() {
    SocketClient client = start("rename-command", "incr spare decr incr spare decr").connect();
    client.expect("INCR n", ":-1");
    client.expect("DECR n", ":0");
  }

  @Test
  void logLoadsUnderOtherNames() {
    RunningServer first = start("appendonly", "yes", "rename-command", "set put");
    first.connect().given("PUT k v");
    first.close();
    start("appendonly", "yes", "rename-command", "set ''").connect().expect("GET k", "\"v\"");
  }

  @Test
  void logOfRedisWithTheNewNamesLoads() throws IOException {
    Files.writeString(dir.resolve("appendonly.aof"), "*3\r\n$3\r\nput\r\n$1\r\nk\r\n$1\r\nv\r\n");
    start("appendonly", "yes", "rename-command", "set put").connect().expect("GET k", "\"v\"");
  }

  @ParameterizedTest
  @CsvSource({"nothing x, there is no command", "get set, is not free", "get, give a command and"})
  void faultStopsTheStart(String value, String message) {
    assertThatThrownBy(() -> start("rename-command", value))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining(message);
  }
}
