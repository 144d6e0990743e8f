package dev.vesper.command.sort;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;

final class SortCommandTest {
  private final Client client = new TestEngine().connect();

  @Test
  void sortsByOtherKeysAndFetchesFields() {
    client.given("RPUSH l a b", "MSET w:a 2 w:b 1", "HSET h:a name Ann");
    client.expect("SORT l BY w:* GET # GET h:*->name", "[\"b\", $-1, \"a\", \"Ann\"]");
    client.expect("SORT l", "-ERR One or more scores can't be converted into double");
  }

  @Test
  void storedSetIsSortedEvenWhenToldNotTo() {
    client.given("SADD s c a b", "SORT s BY nosort STORE s");
    client.expect("LRANGE s 0 -1", "[\"a\", \"b\", \"c\"]");
  }
}
