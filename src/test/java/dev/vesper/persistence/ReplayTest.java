package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.config.StartupException;
import dev.vesper.testing.Client;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a log says is applied, or stops the load; and what Vesper writes, it loads. */
class ReplayTest extends ServerTest {
  private static final String MOST = Long.toString(Long.MAX_VALUE);
  private static final String LAST_ID = "18446744073709551615-18446744073709551615";

  private static String encode(String commands) {
    return Stream.of(commands.split("; "))
        .map(line -> List.of(line.split(" ")))
        .map(
            words ->
                words.stream()
                    .map(word -> "$" + word.length() + "\r\n" + word + "\r\n")
                    .collect(Collectors.joining("", "*" + words.size() + "\r\n", "")))
        .collect(Collectors.joining());
  }

  private Client load(String commands) throws IOException {
    Files.writeString(dir.resolve("appendonly.aof"), encode(commands));
    return start("appendonly", "yes", "proto-max-bulk-len", "1mb").connect();
  }

  @Test
  void stringsMayBeLongerThanClientsCouldMakeThem() throws IOException {
    Client client =
        load("SETRANGE a 2000000 x; APPEND a y; SETBIT b 16000000 1; BITFIELD c SET u8 #2000000 1");
    client.expect("STRLEN a", ":2000002");
    client.expect("STRLEN b", ":2000001");
    client.expect("STRLEN c", ":2000001");
    assertThat(client.call("APPEND a z")).contains("proto-max-bulk-len");
  }

  @Test
  void exactTrimIgnoresTheLimitThatRedisLeavesInIt() throws IOException {
    Client client =
        load(
            "XADD s 1 f v; XADD s 2 f v; XADD s 3 f v; XTRIM s MAXLEN = 1 LIMIT 1; XADD s MINID = 4 LIMIT 1 4 f v");
    client.expect("XLEN s", ":1");
    assertThat(client.call("XTRIM s MAXLEN = 0 LIMIT 1")).startsWith("-ERR syntax error");
  }

  @Test
  void streamHistoryThatOnlyOlderServersAllowLoads() throws IOException {
    Client client =
        load(
            "XADD s 5 f v; XDEL s 5; XSETID s 1; XADD s 2 f v; XSETID s 2 ENTRIESADDED -9 MAXDELETEDID 5; XGROUP CREATE s g 0 ENTRIESREAD -9");
    client.given("DEBUG RELOAD");
    assertThat(client.call("XINFO STREAM s")).contains("\"entries-added\", :" + MOST);
  }

  @Test
  void fieldLifetimesInTheFormsOfLaterServersLoad() throws IOException {
    Client client =
        load(
            "HSETEX h EX 1 PXAT "
                + MOST
                + " FIELDS 1 a 1; HSET h b 1 c 1; HPEXPIREAT h "
                + MOST
                + " FIELDS 1 b; HPEXPIREAT h 4000000000000 FIELDS 1 c NX");
    client.given("DEBUG RELOAD");
    client.expect(
        "HPEXPIRETIME h FIELDS 3 a b c", "[:281474976710655, :281474976710655, :4000000000000]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "LPUSH k v",
        "SET k v NOSUCH",
        "XGROUP SETID s g 0",
        "EVAL redis.call('lpop','k') 0",
        "NOSUCH k"
      })
  void commandThatFailsStopsTheLoadAtItsOffset(String command) {
    String before = "SET k v; MULTI; SET other v";
    String all = before + "; " + command + "; EXEC; SET last v";
    assertThatThrownBy(() -> load(all))
        .isInstanceOf(StartupException.class)
        .hasMessageContainingAll("appendonly.aof", "at offset " + encode(before).length() + ".");
    assertThat(dir.resolve("appendonly.aof")).hasContent(encode(all));
  }

  @Test
  void extremesComeBackFromALogAndFromASnapshot() {
    try (RunningServer server = start("appendonly", "yes", "rdb-version", "12")) {
      Client client = server.connect();
      client.given(
          "XADD s 1-1 f v",
          "XSETID s 1-1 ENTRIESADDED " + MOST,
          "XADD s 2-1 f v",
          "XADD s " + LAST_ID + " f v",
          "XGROUP CREATE s g 0 ENTRIESREAD " + MOST,
          "XGROUP CREATE s last " + LAST_ID,
          "XREADGROUP GROUP g c STREAMS s >",
          "XCLAIM s g c 0 1-1 2-1 " + LAST_ID + " RETRYCOUNT " + MOST + " TIME 0",
          "XCLAIM s g c 0 1-1",
          "XAUTOCLAIM s g c 0 2-1 COUNT 1",
          "XREADGROUP GROUP g c STREAMS s 2-1",
          "SET k v PXAT " + MOST,
          "HSETEX h PXAT 70368744177663 FIELDS 1 a -9223372036854775808",
          "HSETEX h PX 100000 FIELDS 1 b " + MOST,
          "SADD set " + MOST + " -9223372036854775808",
          "ZADD z inf a -inf b 4.9e-324 c -4.9e-324 d 1.7976931348623157e308 e 9223372036854775808 f -9223372036854775808 g",
          "ZUNIONSTORE sum 2 z z WEIGHTS 1e308 -1e308",
          "INCRBYFLOAT float 1e4000");
      List<String> before = extremes(client);
      assertThat(before.toString()).doesNotContain(":-9");
      for (String reload : List.of("DEBUG LOADAOF", "DEBUG RELOAD")) {
        client.given(reload);
        assertThat(extremes(client)).as(reload).isEqualTo(before);
      }
    }
  }

  private static List<String> extremes(Client client) {
    return Stream.of(
            "XINFO STREAM s FULL",
            "PEXPIRETIME k",
            "HPEXPIRETIME h FIELDS 2 a b",
            "HMGET h a b",
            "SMEMBERS set",
            "ZRANGE z 0 -1 WITHSCORES",
            "ZRANGE sum 0 -1 WITHSCORES",
            "GET float")
        .map(command -> client.call(command).replaceAll("(seen|active)-time\", :\\d+", ""))
        .toList();
  }
}
