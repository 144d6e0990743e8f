package dev.vesper.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LeastRecentlyModifiedTest {
  @Test
  void onlyAWriteCountsAsAUse() {
    TestEngine engine = new TestEngine(Map.of("maxmemory-policy", "allkeys-lrm"));
    Client client = engine.connect();
    client.given("SET read v", "SET written v");
    engine.advance(9000);
    client.given("GET read", "APPEND written v");
    assertThat(List.of(client.call("OBJECT IDLETIME read"), client.call("OBJECT IDLETIME written")))
        .containsExactly(":9", ":0");
  }
}
