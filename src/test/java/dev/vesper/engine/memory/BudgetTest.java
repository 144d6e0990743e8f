package dev.vesper.engine.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.keyspace.Snapshot;
import dev.vesper.keyspace.SnapshotBatch;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.memory.Use;
import dev.vesper.testing.TestEngine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A budget of 42 MB, of which the data may have 36. */
class BudgetTest {
  private static final int MB = 1 << 20;
  private static final String REFUSED = "-" + OverBudgetException.REPLY;

  private final Budget budget = new Budget(64 * MB);
  private final TestEngine engine = new TestEngine(Map.of(), budget);
  private final TestEngine.LocalClient client = engine.connect();

  /** Takes all but so much of what a large owner may have, as another server of the JVM would. */
  private Account leaveOnly(long bytes) {
    engine.parts().data().update();
    Account other = new Ledger(budget, (account, wanted) -> false).open(Use.COMMAND);
    other.charge(budget.room() - bytes);
    return other;
  }

  private void repeat(int times, String line) {
    IntStream.range(0, times)
        .forEach(
            i ->
                client.given(line.replace("#", Integer.toString(i)).replace("~", "x".repeat(500))));
  }

  private long total(Use use) {
    return engine.parts().ledger().total(use);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "LPOP list 4000",
        "BLMPOP 0 1 list LEFT COUNT 4000",
        "SPOP set 3000",
        "ZPOPMIN zset 4000",
        "GETDEL string",
        "GETSET string x",
        "XREADGROUP GROUP g c STREAMS stream >",
        "SETBIT string 0 1",
        "SETRANGE fresh 3000000 x",
        "APPEND string x",
        "BITFIELD fresh SET u8 30000000 1",
        "BITOP NOT fresh string",
        "COPY list fresh",
        "SUNIONSTORE fresh set",
        "ZUNIONSTORE fresh 1 zset",
        "ZRANGESTORE fresh zset 0 -1",
        "SORT list ALPHA STORE fresh",
        "DEBUG POPULATE 100000",
        "LRANGE list 0 -1",
        "XRANGE stream - +",
        "SRANDMEMBER set -5000"
      })
  void commandWithoutRoomIsRefusedAndHasNoEffect(String command) {
    repeat(4000, "RPUSH list #~");
    repeat(4000, "SADD set #~");
    repeat(4000, "ZADD zset 1 #~");
    repeat(4000, "XADD stream * f #~");
    client.given("XGROUP CREATE stream g 0", "SET string " + "s".repeat(2 * MB));
    String before = client.info("used_memory");
    engine.takeEffects();
    Account other = leaveOnly(MB / 2);

    client.expect(command, REFUSED);
    assertThat(engine.takeEffects()).isEmpty();
    assertThat(client.info("used_memory")).isEqualTo(before);
    assertThat(total(Use.COMMAND)).isZero();
    other.close();
    client.given(command);
  }

  @Test
  void transactionWithoutRoomRunsNoneOfItsCommands() {
    client.given("MULTI", "SET a 1", "RPUSH list " + "x".repeat(MB));
    leaveOnly(MB / 2);
    assertThat(client.call("EXEC")).startsWith("-EXECABORT").contains("OOM");
    client.expect("DBSIZE", ":0");
  }

  @Test
  void largestClientIsClosedBeforeASmallerOnesCommandIsRefused() {
    TestEngine.LocalClient large = engine.connect();
    TestEngine.LocalClient small = engine.connect();
    large.given("MULTI", "ECHO " + "x".repeat(8 * MB));
    small.given("MULTI", "ECHO " + "x".repeat(3 * MB));
    leaveOnly(0);
    client.expect("SETRANGE k 1000000 x", ":1000001");
    assertThat(List.of(large.isClosedByServer(), small.isClosedByServer()))
        .containsExactly(true, false);
  }

  @Test
  void activeClientIsNotClosedForALargerRequestAndAStalledOneIs() {
    TestEngine.LocalClient holder = engine.connect();
    holder.given("MULTI", "ECHO " + "x".repeat(3 * MB / 2));
    leaveOnly(3 * MB);
    client.expect("SETRANGE k 4000000 x", REFUSED);
    engine.jump(2000);
    client.expect("SETRANGE k 4000000 x", ":4000001");
    assertThat(holder.isClosedByServer()).isTrue();
  }

  @Test
  void nobodyIsClosedForARequestThatCannotFitAnyway() {
    TestEngine.LocalClient holder = engine.connect();
    holder.given("MULTI", "ECHO " + "x".repeat(2 * MB));
    engine.jump(2000);
    client.expect("SETRANGE k 100000000 x", REFUSED);
    assertThat(holder.isClosedByServer()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"SUBSCRIBE, UNSUBSCRIBE", "WATCH, UNWATCH", "CLIENT SETNAME, RESET"})
  void whatAClientHasTheServerRememberCountsUntilItIsDropped(String begin, String end) {
    client.ask(begin + " " + "n".repeat(MB));
    assertThat(total(Use.CLIENTS)).isGreaterThanOrEqualTo(MB);
    client.ask(end);
    assertThat(total(Use.CLIENTS)).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "for i = 1, 1e7 do redis.call('set', i, string.rep('x', 1000)) end",
        "for i = 1, 1e7 do redis.call('incr', 'n') end",
        "local t = {} for i = 1, 1e7 do t[i] = string.rep('x', 1000) .. i end",
        "return table.concat({string.rep('x', 3e6), string.rep('y', 3e6)})"
      })
  void scriptEndsWithAnErrorWhereTheBudgetDoes(String script) {
    leaveOnly(4 * MB);
    assertThat(client.ask(List.of("EVAL", script, "0")).text())
        .containsAnyOf("OOM", "not enough memory");
    assertThat(budget.used()).isLessThan(budget.limit());
    assertThat(List.of(total(Use.SCRIPT), total(Use.COMMAND))).containsOnly(0L);
    client.expect("PING", "+PONG");
  }

  @Test
  void loadedScriptsShareTheDatasLimit() {
    int loaded = 0;
    while (!client
        .ask(List.of("SCRIPT", "LOAD", "return " + loaded + " --" + "x".repeat(50_000)))
        .isError()) {
      assertThat(loaded++).isLessThan(1000);
    }
    assertThat(budget.lastingRoom()).isBetween(0L, (long) MB);
    client.given("SCRIPT FLUSH");
    assertThat(total(Use.LOADED_SCRIPTS)).isZero();
  }

  @Test
  void dataOfAnotherServerLowersTheLimitOfThisOne() {
    TestEngine other = new TestEngine(Map.of(), budget);
    other.connect().given("SETRANGE k 30000000 x");
    int stored = 0;
    while (client.call("SET k" + stored + " " + "v".repeat(4000)).equals("+OK")) {
      assertThat(stored++).isLessThan(2000);
    }
    client.expect("SET more v", "-" + MemoryGuard.REFUSAL.line());
    other.parts().ledger().close();
    engine.advance(100);
    client.expect("SET more v", "+OK");
  }

  @Test
  void tableOfTrackedKeysGivesWay() {
    client.given("HELLO 3", "CLIENT TRACKING ON");
    for (int i = 0; i < 300; i++) {
      client.send("GET " + i + "k".repeat(100_000));
    }
    assertThat(total(Use.TRACKING)).isBetween((long) MB, 5 * budget.slack());
  }

  @Test
  void snapshotCountsWhatWritesDisplaceAndNotWhatItShares() {
    repeat(20_000, "RPUSH list #~");
    client.given("SETRANGE string 5000000 x");
    Account account = engine.parts().ledger().open(Use.SNAPSHOT);
    List<SnapshotBatch> batches = new ArrayList<>();
    Snapshot snapshot = engine.parts().keyspace().snapshot(account, batches::add);
    repeat(1000, "RPUSH list #~");
    assertThat(account.held()).isLessThan(MB / 2);
    client.given("LTRIM list 10000 -1");
    assertThat(account.held()).isBetween(4L * MB, 7L * MB);
    while (!snapshot.isDone()) {
      snapshot.step();
    }
    client.given("DEL list");
    assertThat(account.held()).isGreaterThan(9L * MB);
    batches.forEach(SnapshotBatch::release);
    assertThat(account.held()).isZero();

    leaveOnly(MB);
    client.expect("SETRANGE string 0 y", ":5000001");
  }
}
