package dev.vesper.command.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class IdempotenceTest {
  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();

  @Test
  void messageIsForgottenAfterTheDurationAndItsMemoryWithLaterAdds() {
    String first = client.call("XADD s IDMP p m * f v");
    engine.advance(99_999);
    client.expect("XADD s IDMP p m * f v", first);
    engine.advance(1);
    assertThat(client.call("XINFO STREAM s")).contains("\"iids-tracked\", :0");
    assertThat(client.call("XADD s IDMP p m * f v")).isNotEqualTo(first);
    for (int i = 0; i < 100; i++) {
      client.given("XADD s IDMP p" + i + " m MAXLEN 0 * f v");
    }
    engine.advance(100_000);
    for (int i = 0; i < 30; i++) {
      client.given("XADD s MAXLEN 0 * f v");
    }
    assertThat(client.ask("MEMORY USAGE s").number()).isLessThan(1000);
  }

  /**
   * The id is in files and in the replication stream, so it must be the one that Redis 8.8 makes.
   */
  @Test
  void automaticIdIsRedissOwn() {
    client.given("XADD s IDMPAUTO p * b 2 a 1");
    String id = Bytes.wrap(HexFormat.of().parseHex("c5b282935f77a53123e1ff7a302a11f2")).toString();
    client.ask(List.of("XADD", "s", "IDMP", "p", id, "*", "f", "v"));
    client.expect("XLEN s", ":1");
  }
}
