package dev.vesper.admin.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ServerCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();

  @Test
  void memoryIsInRedissOrderAndAnEmptyServerLooksHealthy() {
    assertThat(new TestEngine().connect().ask("INFO memory").text())
        .startsWith("# Memory\r\nused_memory:")
        .containsSubsequence(
            "used_memory_lua:", "used_memory_scripts_eval:", "mem_replication_backlog:")
        .doesNotContainPattern("mem_fragmentation_ratio:(?!1\\.0)");
  }

  @Test
  void infoCountsWhatHappened() {
    client.given("SET a 1", "SET b 2 EX 100", "GET a", "GET c");
    client.call("GET");
    assertThat(client.info("db0")).isEqualTo("keys=2,expires=1,avg_ttl=100000,subexpiry=0");
    assertThat(client.info("cmdstat_get"))
        .startsWith("calls=2,")
        .endsWith("rejected_calls=1,failed_calls=0");
    assertThat(client.info("keyspace_misses")).isEqualTo("1");
    assertThat(client.info("errorstat_ERR")).isEqualTo("count=1");
    client.given("CONFIG RESETSTAT");
    assertThat(client.info("cmdstat_get")).isEmpty();
    assertThat(client.ask("INFO Cluster").text()).isEqualTo("# Cluster\r\ncluster_enabled:0\r\n");
  }

  @Test
  void commandDescribesTheTable() {
    assertThat(client.call("COMMAND INFO mset nosuch"))
        .startsWith("[[\"mset\", :-3, [+write, +denyoom], :1, :-1, :2, [+@write, +@string, +@slow]")
        .endsWith("$-1]");
    client.expect("COMMAND GETKEYS MSET a 1 b 2", "[\"a\", \"b\"]");
    client.expect("COMMAND GETKEYS PING", "-ERR The command has no key arguments");
    client.expect("COMMAND LIST FILTERBY PATTERN config|?et", "[\"config|get\", \"config|set\"]");
    assertThat(client.ask("COMMAND COUNT").number())
        .isEqualTo(client.ask("COMMAND").elements().size());
    assertThat(client.ask("OBJECT HELP").texts()).contains("ENCODING key");
  }

  @Test
  void docsDescribeTheArgumentsOfEveryCommand() {
    assertThat(client.ask("COMMAND DOCS").elements())
        .hasSize(2 * client.ask("COMMAND").elements().size());
    List<Parameter> mset = Parameter.parse("key value [key value ...] [EX seconds | KEEPTTL]");
    assertThat(mset)
        .map(each -> each.type() + " " + each.optional() + " " + each.multiple())
        .containsExactly("block false true", "oneof true false");
    assertThat(mset.get(0).parts()).map(Parameter::type).containsExactly("key", "string");
    assertThat(mset.get(1).parts()).map(Parameter::token).containsExactly("EX", "KEEPTTL");
  }

  @Test
  void configSetChangesAllOrNothing() {
    assertThat(client.call("CONFIG SET hz 20 timeout x")).startsWith("-ERR CONFIG SET failed");
    client.expect("CONFIG GET hz", "[\"hz\", \"10\"]");
    assertThat(client.call("CONFIG SET dbfilename x")).endsWith("can't set protected config");
  }

  @Test
  void debugIsOffByDefault() {
    assertThat(
            new TestEngine(Map.of("enable-debug-command", "no")).connect().call("DEBUG POPULATE 1"))
        .startsWith("-ERR DEBUG command not allowed");
  }

  @Test
  void timeIsTheInjectedClocks() {
    engine.advance(1500);
    client.expect("TIME", "[\"1800000001\", \"500000\"]");
  }
}
