package dev.vesper.memory;

import java.util.EnumMap;
import java.util.Map;

/** One server's part of the {@link Budget}. */
public final class Ledger {
  /** Frees memory that others hold, on the storage thread. */
  @FunctionalInterface
  public interface Relief {
    /**
     * Whether the account may now grow by so many bytes, of which some may be free only shortly.
     */
    boolean makeRoom(Account account, long bytes);
  }

  private final Budget budget;
  private final Relief relief;
  private final Map<Use, long[]> totals = new EnumMap<>(Use.class);
  private boolean closed;

  public Ledger(Budget budget, Relief relief) {
    this.budget = budget;
    this.relief = relief;
  }

  public Budget budget() {
    return budget;
  }

  public Account open(Use use) {
    return new Account(this, use);
  }

  public synchronized long total(Use use) {
    return cell(use)[0];
  }

  /** Gives back all that the server's accounts hold. They count nothing from now on. */
  public synchronized void close() {
    totals.forEach((use, total) -> budget.add(use, -total[0]));
    totals.clear();
    closed = true;
  }

  Relief relief() {
    return relief;
  }

  synchronized void add(Use use, long bytes) {
    if (!closed) {
      cell(use)[0] += bytes;
      budget.add(use, bytes);
    }
  }

  private long[] cell(Use use) {
    return totals.computeIfAbsent(use, same -> new long[1]);
  }
}
