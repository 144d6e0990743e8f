package dev.vesper.junit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.Vesper;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.SocketClient;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class VesperExtensionTest {
  @RegisterExtension
  static final VesperExtension SHARED = VesperExtension.perClass(Vesper.builder());

  private static SocketClient lasting;
  private static SocketClient blocked;

  @BeforeAll
  static void prepare(Vesper server) {
    lasting = new SocketClient(server.port());
    blocked = new SocketClient(server.port());
    lasting.given(
        "RPUSH fixture a",
        "EXPIRE fixture 9999",
        "JSON.SET document $ [1]",
        "FT.CREATE kept ON JSON SCHEMA $[0] AS n NUMERIC",
        "CONFIG SET hz 20",
        "ACL SETUSER kept on >pw ~a* +get (~b* +set)");
  }

  @AfterAll
  static void disconnect() {
    lasting.close();
    blocked.close();
  }

  @RepeatedTest(2)
  void eachTestFindsWhatTheFirstFound(Faults faults) {
    lasting.expect("LRANGE fixture 0 -1", "[\"a\"]");
    assertThat(lasting.ask("TTL fixture").number()).isPositive();
    assertThat(lasting.call("INFO keyspace")).contains("db0:keys=2,").doesNotContain("db3");
    lasting.expect("CONFIG GET hz", "[\"hz\", \"20\"]");
    lasting.expect("ACL USERS", "[\"default\", \"kept\"]");
    lasting.expect("ACL DRYRUN kept SET b1 v", "+OK");
    lasting.expect("FUNCTION LIST", "[]");
    assertThat(lasting.call("FT._LIST")).doesNotContain("added");
    lasting.expect("FT.SEARCH kept '@n:[1 1]' NOCONTENT", "[:1, \"document\"]");
    assertThat(lasting.info("blocked_clients") + lasting.info("cmdstat_select")).isEqualTo("0");
    try (Client fresh = new SocketClient(SHARED.server().port())) {
      fresh.expect("PING", "+PONG");
    }

    blocked.send("BLPOP nothing 0");
    Await.until("BLPOP", () -> lasting.info("blocked_clients").equals("1"));
    lasting.given(
        "RPUSH fixture b",
        "JSON.NUMINCRBY document $[0] 1",
        "FT.CREATE added SCHEMA t TAG",
        "SELECT 3",
        "SET k v",
        "SELECT 0",
        "CONFIG SET hz 30 requirepass secret",
        "ACL SETUSER added",
        "ACL SETUSER kept clearselectors",
        "FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function() end)\"",
        "CLIENT PAUSE 999999 WRITE");
    faults.fail("lrange", "ERR left over");
  }

  @Nested
  class InANestedClass {
    @Test
    void serverIsTheOuterOnes(Vesper server) {
      assertThat(server.port()).isEqualTo(lasting.socket().getPort());
      lasting.expect("DBSIZE", ":2");
    }
  }
}
