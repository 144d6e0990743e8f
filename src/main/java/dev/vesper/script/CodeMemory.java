package dev.vesper.script;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;

/** Counts compiled code, which stays as keys do and so shares their part of the budget. */
final class CodeMemory {
  /** About what a function takes for each character of its source, with that source. */
  private static final int BYTES_PER_CHARACTER = 8;

  private static final int OVERHEAD = 1024;

  private final Account account;

  CodeMemory(Ledger ledger) {
    this.account = ledger.open(Use.LOADED_SCRIPTS);
  }

  static long weight(Bytes source) {
    return OVERHEAD + (long) source.length() * BYTES_PER_CHARACTER;
  }

  /**
   * A little code is always taken, so that a full server can still run the script that empties it.
   */
  boolean hasRoom(Bytes source) {
    Budget budget = account.budget();
    long weight = weight(source);
    return account.held() + weight <= budget.slack() / 8
        || weight <= Math.min(budget.lastingRoom(), budget.room());
  }

  void add(Bytes source) {
    account.charge(weight(source));
  }

  void remove(Bytes source) {
    account.release(weight(source));
  }

  void clear() {
    account.set(0);
  }
}
