package dev.vesper.memory;

import java.util.concurrent.atomic.AtomicLong;

/**
 * What one owner holds. The budget hears only of whole units, so that the small ups and downs of a
 * busy connection touch nothing that is shared.
 */
public final class Account implements Meter {
  /** What the budget counts in. */
  public static final int UNIT = 4096;

  /** So far below zero that no later change can bring it back. */
  private static final long CLOSED = Long.MIN_VALUE / 2;

  private final Ledger ledger;
  private final Use use;
  private final AtomicLong held = new AtomicLong();

  Account(Ledger ledger, Use use) {
    this.ledger = ledger;
    this.use = use;
  }

  public Budget budget() {
    return ledger.budget();
  }

  public long held() {
    return Math.max(0, held.get());
  }

  /** How much would have to be freed before so many more bytes fit. */
  public long shortfall(long bytes) {
    Budget budget = budget();
    return bytes - budget.room() - (held() + bytes <= Budget.SMALL ? budget.slack() : 0);
  }

  @Override
  public boolean tryReserve(long bytes) {
    if (held.get() % UNIT + bytes < UNIT) {
      charge(bytes);
      return true;
    }
    if (shortfall(bytes) > 0) {
      return false;
    }
    charge(bytes);
    // Another thread may have seen the same room.
    if (shortfall(0) > UNIT) {
      release(bytes);
      return false;
    }
    return true;
  }

  /** Only on the storage thread. */
  @Override
  public boolean reserve(long bytes) {
    if (tryReserve(bytes)) {
      return true;
    }
    if (ledger.relief().makeRoom(this, bytes)) {
      charge(bytes);
      return true;
    }
    budget().noteShortage();
    return false;
  }

  /** For what a file or a master holds, which may go past the budget's limit. */
  public boolean tryOverdraw(long bytes) {
    boolean fits = bytes <= budget().overdraftRoom();
    if (fits) {
      charge(bytes);
    }
    return fits;
  }

  @Override
  public void charge(long bytes) {
    long after = held.addAndGet(bytes);
    long change = (after & -UNIT) - ((after - bytes) & -UNIT);
    if (change != 0 && after > CLOSED / 2) {
      ledger.add(use, change);
    }
  }

  /** For an owner that measures itself, on one thread. */
  public void set(long bytes) {
    charge(bytes - held());
  }

  /** Gives back all that it holds. It counts nothing from now on. */
  public void close() {
    long last = held.getAndSet(CLOSED);
    if (last > CLOSED / 2) {
      ledger.add(use, -(last & -UNIT));
    }
  }
}
