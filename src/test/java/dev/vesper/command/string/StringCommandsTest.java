package dev.vesper.command.string;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StringCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();

  @Test
  void setHonoursItsConditionsAndReturnsTheOldValue() {
    client.expect("SET k a XX", "$-1");
    client.expect("SET k a NX GET", "$-1");
    client.expect("SET k b NX GET", "\"a\"");
    client.expect("SET k c XX GET", "\"a\"");
    client.expect("GETDEL k", "\"c\"");
    client.expect("MSETNX a 1 b 2", ":1");
    client.expect("MSETNX b 3 c 4", ":0");
    client.expect("MGET a b c", "[\"1\", \"2\", $-1]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "SET k v NX XX|syntax error",
        "SET k v EX 1 PX 1|syntax error",
        "SET k v KEEPTTL EX 1|syntax error",
        "SET k v EX|syntax error",
        "SET k v EX 0|invalid expire time in 'set' command",
        "SETEX k 9223372036854775807 v|invalid expire time in 'setex' command",
        "MSET a 1 b|wrong number of arguments for 'mset' command",
        "DECRBY k -9223372036854775808|decrement would overflow",
        "INCRBYFLOAT k inf|increment would produce NaN or Infinity",
        "SETRANGE k 536870912 x|string exceeds maximum allowed size (proto-max-bulk-len)",
        "SETRANGE k 9223372036854775807 x|string exceeds maximum allowed size (proto-max-bulk-len)"
      })
  void badArgumentsChangeNothing(String command, String error) {
    client.expect(command, "-ERR " + error);
    client.expect("DBSIZE", ":0");
    assertThat(engine.takeEffects()).isEmpty();
  }

  @Test
  void editsKeepTheLifetimeAndSetDropsIt() {
    client.given("SET n 1 EX 10", "INCR n", "APPEND n 0", "SETRANGE n 0 3", "SET n 7 KEEPTTL");
    client.expect("TTL n", ":10");
    client.given("GETSET n 8");
    client.expect("TTL n", ":-1");
  }

  @Test
  void effectsDoNotDependOnWhenTheyRun() {
    client.given(
        "SETEX k 2 v",
        "GETEX k PX 5",
        "GETEX k PERSIST",
        "GETEX k EXAT 1",
        "INCRBYFLOAT f 0.1",
        "GET f");
    assertThat(engine.takeEffects())
        .containsExactly(
            "SET k v PXAT " + (engine.now() + 2000),
            "PEXPIREAT k " + (engine.now() + 5),
            "PERSIST k",
            "DEL k",
            "SET f 0.1 KEEPTTL");
  }

  @Test
  void countersStopAtTheirLimitsAndPrintAsRedisDoes() {
    client.given("SET n 9223372036854775807", "SET f 0.1");
    client.expect("INCR n", "-ERR increment or decrement would overflow");
    client.expect("INCR f", "-ERR value is not an integer or out of range");
    client.expect("INCRBYFLOAT f 0.2", "\"0.3\"");
  }

  @Test
  void rangesCountFromTheEndAndPadWithZeros() {
    client.expect("SETRANGE k 2 ab", ":4");
    client.expect("GETRANGE k -3 100", "\"\0ab\"");
    client.expect("GETRANGE k -1 -2", "\"\"");
    client.expect("GETRANGE k 0 -100", "\"\0\"");
  }

  @Test
  void lcsGivesTheSubsequenceOrItsPositions() {
    client.given("MSET a ohmytext b mynewtext", "SETRANGE c 99999 x");
    client.expect("LCS a b", "\"mytext\"");
    client.expect(
        "LCS a b IDX MINMATCHLEN 4 WITHMATCHLEN",
        "[\"matches\", [[[:4, :7], [:5, :8], :4]], \"len\", :6]");
    assertThat(client.call("LCS c c")).startsWith("-ERR Insufficient memory");
  }

  @Test
  void severalStringsGetOneLifetimeOrNoneIsSet() {
    client.expect("MSETEX 2 a 1 b 2 EX 10", ":1");
    client.expect("MSETEX 2 c 1 b 3 NX", ":0");
    client.expect("MSETEX 1 b 4 XX KEEPTTL", ":1");
    client.expect("COMMAND GETKEYS MSETEX 2 a 1 b 2 EX 10", "[\"a\", \"b\"]");
    String time = " PXAT " + (engine.now() + 10_000);
    assertThat(engine.takeEffects())
        .containsExactly("MULTI", "SET a 1" + time, "SET b 2" + time, "EXEC", "SET b 4 KEEPTTL");
  }
}
