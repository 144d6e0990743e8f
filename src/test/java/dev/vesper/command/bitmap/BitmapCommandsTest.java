package dev.vesper.command.bitmap;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;

final class BitmapCommandsTest {
  private final Client client = new TestEngine().connect();

  @Test
  void widestFieldOverflowsAsAsked() {
    client.given("BITFIELD b SET i64 3 9223372036854775807");
    client.expect(
        "BITFIELD b OVERFLOW FAIL INCRBY i64 3 1 OVERFLOW SAT INCRBY i64 3 1 OVERFLOW WRAP INCRBY i64 3 1",
        "[$-1, :9223372036854775807, :-9223372036854775808]");
  }

  @Test
  void bitsAreFoundAndCountedAcrossWords() {
    client.given("SETBIT b 5 1", "SETBIT b 700 1");
    client.expect("BITPOS b 1 6 -1 BIT", ":700");
    client.expect("BITCOUNT b 5 700 BIT", ":2");
    client.expect("SETBIT b 4294967296 1", "-ERR bit offset is not an integer or out of range");
  }
}
