package dev.vesper.keyspace;

import dev.vesper.memory.Meter;
import dev.vesper.type.Loan;
import dev.vesper.type.Value;
import java.util.IdentityHashMap;

/**
 * The large values that a snapshot shares with the keyspace until it has written them. A loan costs
 * nothing at first, and then whatever the keyspace replaces or removes of the value.
 */
final class Loans {
  /** One value, its loan, and what that has cost so far. */
  static final class Debt {
    final Loan loan;
    private final Value value;
    private final long size;
    private final long displacedBefore;
    private final long unshared;
    private long charged;

    private Debt(Value value) {
      this.value = value;
      this.size = value.memoryUsage();
      this.displacedBefore = value.displaced();
      this.unshared = value.unshared();
      this.loan = value.lend();
    }
  }

  private final Meter meter;
  private final IdentityHashMap<Value, Debt> open = new IdentityHashMap<>();

  Loans(Meter meter) {
    this.meter = meter;
  }

  Debt lend(Value value) {
    Debt debt = new Debt(value);
    open.put(value, debt);
    charge(debt, debt.unshared);
    return debt;
  }

  void changed(Value value) {
    Debt debt = open.isEmpty() ? null : open.get(value);
    if (debt != null) {
      charge(debt, debt.unshared + value.displaced() - debt.displacedBefore);
    }
  }

  void removed(Value value) {
    Debt debt = open.isEmpty() ? null : open.get(value);
    if (debt != null) {
      charge(debt, debt.size);
    }
  }

  void removedAll() {
    open.values().forEach(debt -> charge(debt, debt.size));
  }

  void end(Debt debt) {
    open.remove(debt.value);
    charge(debt, 0);
    debt.loan.end();
  }

  private void charge(Debt debt, long bytes) {
    long bounded = Math.min(bytes, debt.size);
    meter.charge(bounded - debt.charged);
    debt.charged = bounded;
  }
}
