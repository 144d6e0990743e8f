package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.Client;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.ServerTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The versions of Redis 8.6 and 8.8 and of Valkey 9. */
class LaterFormatsTest extends ServerTest {
  private String saved(Client client) throws IOException {
    client.given("SAVE");
    return Bytes.wrap(Files.readAllBytes(dir.resolve("dump.rdb"))).slice(0, 9).toString();
  }

  @Test
  void snapshotHasTheOldestVersionThatHoldsTheData() throws IOException {
    Client client = start("enable-debug-command", "yes").connect();
    client.given("XADD s 1 f v", "XGROUP CREATE s g 0", "XACKDEL s g IDS 1 5");
    assertThat(saved(client)).isEqualTo("REDIS0010");
    client.given("XADD t IDMP p m * f v");
    assertThat(saved(client)).isEqualTo("REDIS0013");
    client.given("XNACK s g FAIL IDS 1 1 FORCE", "DEBUG RELOAD");
    assertThat(saved(client)).isEqualTo("REDIS0014");
    client.given("XCLAIM s g c 0 1", "DEL t");
    assertThat(saved(client)).isEqualTo("REDIS0010");
    client.given("ARSET a 0 x", "RENAME a b", "MOVE b 3");
    assertThat(saved(client)).isEqualTo("REDIS0014");
    client.given("CONFIG SET rdb-version 12");
    assertThat(client.call("SAVE")).contains("cannot hold the array");
    client.given("CONFIG SET rdb-version auto", "FLUSHALL");
    assertThat(saved(client)).isEqualTo("REDIS0010");
  }

  @Test
  void statisticsSurviveInAVersionThatRedis70Reads() throws IOException {
    Client client = start("enable-debug-command", "yes").connect();
    client.given(
        "XADD s IDMP p m * f v",
        "XCFGSET s IDMP-MAXSIZE 1",
        "XCFGSET s IDMP-MAXSIZE 100",
        "XGROUP CREATE s g 0",
        "XGROUP CREATECONSUMER s g idle");
    String before = client.call("XINFO STREAM s FULL");
    client.given("DEBUG RELOAD");
    client.expect("XINFO STREAM s FULL", before);
    assertThat(saved(client)).isEqualTo("REDIS0010");
    try (RealRedis redis = new RealRedis(dir);
        Client older = redis.connect()) {
      older.expect("XLEN s", ":1");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {13, 14, 80})
  void keptFileLoads(int version) throws IOException {
    Files.copy(
        Path.of("src/test/resources/rdb/version-" + version + ".rdb"), dir.resolve("dump.rdb"));
    Client client = start().connect();
    client.expect("HPEXPIRETIME hash FIELDS 2 a b", "[:4000000000000, :-1]");
    if (version != 80) {
      client.expect("XADD stream IDMP p m * f v", "\"9000000000000-1\"");
    }
    if (version == 14) {
      client.expect("XPENDING stream g - + 9", "[[\"9000000000000-0\", \"\", :-1, :3]]");
      client.expect("ARMGET array 0 1 1099511627776", "[\"1.5\", \"-7\", \"far\"]");
    }
  }
}
