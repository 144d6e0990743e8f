package dev.vesper.engine.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.memory.Account;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.memory.Use;
import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A command whose reply is refused has had no effect. */
final class RefusedReplyTest {
  private static final String LARGE = "x".repeat(200_000);

  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "GETDEL string",
        "GETSET string v",
        "SET string v GET",
        "GETEX string EX 5",
        "LPOP list",
        "RPOP list 2",
        "BLPOP list 0",
        "LMPOP 1 list LEFT",
        "BLMPOP 0 1 list RIGHT",
        "LMOVE list other LEFT LEFT",
        "BLMOVE list list LEFT RIGHT 0",
        "RPOPLPUSH list other",
        "SPOP set",
        "SPOP set 2",
        "ZPOPMIN zset",
        "BZPOPMAX zset 0",
        "ZMPOP 1 zset MIN",
        "BZMPOP 0 1 zset MAX",
        "HGETDEL hash FIELDS 2 small large",
        "XREADGROUP GROUP g new STREAMS stream >",
        "XREADGROUP GROUP g new NOACK STREAMS stream >",
        "XREADGROUP GROUP g old STREAMS stream 0",
        "XCLAIM stream g new 0 1 2 LASTID 9",
        "XAUTOCLAIM stream g new 0 -"
      })
  void dataIsAsItWas(String command) {
    Stream.of(
            "SET string",
            "RPUSH list",
            "SADD set",
            "ZADD zset 1",
            "HSET hash small 1 large",
            "XADD stream 1 f",
            "XADD stream 2 f",
            "XADD stream 3 f")
        .forEach(start -> client.given(start + " " + LARGE));
    client.given(
        "XGROUP CREATE stream g 0",
        "XREADGROUP GROUP g old COUNT 2 STREAMS stream >",
        "XDEL stream 1");
    engine.jump(5);
    engine.takeEffects();
    List<String> before = contents();

    engine.parts().data().update();
    Account others = engine.parts().ledger().open(Use.COMMAND);
    others.charge(others.budget().room());
    client.expect(command, "-" + OverBudgetException.REPLY);
    others.close();

    assertThat(engine.takeEffects()).isEmpty();
    assertThat(contents()).isEqualTo(before);
  }

  private List<String> contents() {
    return Stream.of("string", "list", "other", "set", "zset", "hash", "stream")
        .map(key -> client.call("DUMP " + key) + client.call("PTTL " + key))
        .toList();
  }
}
