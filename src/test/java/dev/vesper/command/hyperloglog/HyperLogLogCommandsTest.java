package dev.vesper.command.hyperloglog;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;

final class HyperLogLogCommandsTest {
  private final Client client = new TestEngine().connect();

  @Test
  void becomesDensePastTheLimitWithTheSameCount() {
    client.given("CONFIG SET hll-sparse-max-bytes 30", "PFADD h a b");
    client.expect("PFDEBUG ENCODING h", "+sparse");
    client.given("PFADD h c d e f g");
    client.expect("PFDEBUG ENCODING h", "+dense");
    client.expect("PFCOUNT h", ":7");
    client.expect("PFSELFTEST", "+OK");
  }

  @Test
  void damageIsAnError() {
    client.given("PFADD h a b", "APPEND h hello", "SET s text");
    client.expect("PFCOUNT h", "-INVALIDOBJ Corrupted HLL object detected");
    client.expect("PFMERGE m h", "-INVALIDOBJ Corrupted HLL object detected");
    client.expect("PFADD s a", "-WRONGTYPE Key is not a valid HyperLogLog string value.");
  }
}
