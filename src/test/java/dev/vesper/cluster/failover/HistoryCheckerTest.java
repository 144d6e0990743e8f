package dev.vesper.cluster.failover;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.cluster.failover.Operation.Kind;
import dev.vesper.cluster.failover.Operation.Outcome;
import java.util.List;
import org.junit.jupiter.api.Test;

class HistoryCheckerTest {
  private final HistoryChecker checker = new HistoryChecker();

  private static Operation done(Kind kind, String argument, String result, long start, long end) {
    return new Operation(kind, "k", argument, Outcome.DONE, result, start, end);
  }

  private static Operation unknown(Kind kind, String argument, long start) {
    return new Operation(kind, "k", argument, Outcome.UNKNOWN, null, start, Operation.NEVER);
  }

  private void assertFinds(String violation) {
    assertThat(checker.violations()).isNotEmpty().allMatch(each -> each.startsWith(violation));
  }

  @Test
  void overlappingAndUnknownOperationsMayComeInAnyOrder() {
    checker.checkList(
        List.of(
            unknown(Kind.APPEND, "a", 0),
            done(Kind.APPEND, "b", "1", 1, 9),
            done(Kind.LAST, "", null, 2, 3),
            unknown(Kind.APPEND, "c", 4)),
        List.of("b", "a"));
    checker.checkRegister(
        List.of(
            done(Kind.WRITE, "a", "OK", 0, 5),
            done(Kind.WRITE, "b", "OK", 1, 2),
            unknown(Kind.WRITE, "c", 3),
            done(Kind.READ, "", "a", 6, 7),
            done(Kind.READ, "", "c", 8, 9)));
    checker.checkCounter(
        List.of(
            unknown(Kind.INCREMENT, "", 0),
            done(Kind.INCREMENT, "", "1", 1, 2),
            done(Kind.COUNT, "", "2", 3, 4)));
    checker.checkQueue(
        List.of(done(Kind.PUSH, "a", "1", 0, 1), unknown(Kind.POP, "", 2)), List.of());
    assertThat(checker.violations()).isEmpty();
  }

  @Test
  void tokenThatIsThereTwiceIsADoubledWrite() {
    checker.checkList(List.of(unknown(Kind.APPEND, "a", 0)), List.of("a", "a"));
    assertFinds("a doubled write");
  }

  @Test
  void tokenThatWasReadAndIsGoneIsFound() {
    checker.checkList(
        List.of(unknown(Kind.APPEND, "a", 0), done(Kind.LAST, "", "a", 1, 2)), List.of());
    assertFinds("a read of a write that was lost");
  }

  @Test
  void valueThatWasOverwrittenBeforeTheReadBeganIsStale() {
    checker.checkRegister(
        List.of(
            done(Kind.WRITE, "a", "OK", 0, 1),
            done(Kind.WRITE, "b", "OK", 2, 3),
            done(Kind.READ, "", "a", 4, 5)));
    assertFinds("a stale read");
  }

  @Test
  void counterAboveItsIncrementsIsADoubledWrite() {
    checker.checkCounter(List.of(unknown(Kind.INCREMENT, "", 0), done(Kind.COUNT, "", "2", 3, 4)));
    assertFinds("a doubled write");
  }

  @Test
  void itemThatNobodyMayHaveTakenIsLost() {
    checker.checkQueue(
        List.of(done(Kind.PUSH, "a", "1", 0, 1), done(Kind.POP, "", null, 2, 3)), List.of());
    assertFinds("a lost write");
  }
}
