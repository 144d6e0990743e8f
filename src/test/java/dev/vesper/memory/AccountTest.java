package dev.vesper.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccountTest {
  private static final int MB = 1 << 20;

  private final Budget budget = new Budget(128 * MB);
  private final Ledger ledger = new Ledger(budget, (account, bytes) -> false);

  @Test
  void largeOwnerLeavesTheSlackToSmallOnes() {
    Account large = ledger.open(Use.CLIENTS);
    assertThat(large.tryReserve(budget.limit())).isFalse();
    assertThat(large.tryReserve(budget.room())).isTrue();
    assertThat(large.tryReserve(MB)).isFalse();
    assertThat(ledger.open(Use.CLIENTS).tryReserve(Budget.SMALL + 1)).isFalse();
    assertThat(ledger.open(Use.CLIENTS).tryReserve(Budget.SMALL)).isTrue();
  }

  @Test
  void serversShareTheBudgetAndOneThatClosesGivesAllBack() {
    Ledger other = new Ledger(budget, (account, bytes) -> false);
    Account data = other.open(Use.DATA);
    data.set(80 * MB);
    assertThat(ledger.open(Use.COMMAND).tryReserve(20 * MB)).isFalse();
    other.close();
    data.set(90 * MB);
    assertThat(budget.used()).isZero();
    assertThat(ledger.open(Use.COMMAND).tryReserve(20 * MB)).isTrue();
  }

  @Test
  void closedAccountCountsNothingThatComesLate() {
    Account account = ledger.open(Use.CLIENTS);
    account.charge(3 * MB + 5);
    account.close();
    account.release(MB);
    account.charge(7 * MB);
    assertThat(List.of(budget.used(), account.held(), ledger.total(Use.CLIENTS))).containsOnly(0L);
  }

  @Test
  void twoThreadsOnOneAccountLeaveNoRemainder() {
    Account account = ledger.open(Use.CLIENTS);
    IntStream.range(0, 2)
        .parallel()
        .forEach(
            seed ->
                new Random(seed)
                    .ints(100_000, 1, 10_000)
                    .forEach(
                        bytes -> {
                          account.charge(bytes);
                          account.release(bytes);
                        }));
    assertThat(budget.used()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"200000, 209715", "400000, 524288", "600000, 1048576", "1048576, 2097152"})
  void largeArrayCountsItsShareOfTheRegionsThatItFills(long length, long footprint) {
    assertThat(Heap.footprint(length, MB)).isEqualTo(footprint);
  }

  @Test
  void dataThatOverdrawsTheBudgetLeavesSmallOwnersTheirSlack() {
    assertThat(ledger.open(Use.DATA).tryOverdraw(budget.overdraftRoom())).isTrue();
    assertThat(budget.used()).isGreaterThan(budget.limit());
    assertThat(ledger.open(Use.CLIENTS).tryReserve(MB)).isFalse();
    assertThat(ledger.open(Use.CLIENTS).tryReserve(Budget.SMALL)).isTrue();
  }
}
