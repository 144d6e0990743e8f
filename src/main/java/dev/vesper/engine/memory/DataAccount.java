package dev.vesper.engine.memory;

import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;

/** The data's part of the budget. The keyspace counts its own size, and this passes that on. */
public final class DataAccount {
  private final Keyspace keyspace;
  private final Account account;
  private long ceiling = Long.MAX_VALUE;
  private long counted;
  private boolean exhausted;

  /** Up to this size there is nothing to do, which is all that a command usually pays to learn. */
  private long calmUpTo;

  public DataAccount(Keyspace keyspace, Ledger ledger) {
    this.keyspace = keyspace;
    this.account = ledger.open(Use.DATA);
    update();
  }

  /** Tells the budget the data's size, and learns what is left. This is safe at any time. */
  public void update() {
    counted = keyspace.memoryUsage();
    long spare = keyspace.spareMemory();
    account.set(counted + spare);
    // Free slots count by half, or evicting keys, which frees only slots, would never be enough.
    ceiling = Math.max(0, counted + budget().lastingRoom() + spare / 2);
    exhausted = budget().overdraftRoom() < 0;
    calmUpTo = -1;
  }

  /** The size that the budget allows the data now. */
  public long ceiling() {
    return ceiling;
  }

  Budget budget() {
    return account.budget();
  }

  /** The data's size at the last update. */
  long counted() {
    return counted;
  }

  /** Whether not even a master's writes can be taken. */
  boolean isExhausted() {
    return exhausted;
  }

  boolean isCalm() {
    return keyspace.memoryUsage() <= calmUpTo;
  }

  /** It lasts until the next update. */
  void stayCalmUpTo(long size) {
    calmUpTo = size;
  }
}
