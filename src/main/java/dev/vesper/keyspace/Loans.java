package dev.vesper.keyspace;

import dev.vesper.memory.Meter;
import dev.vesper.type.Value;
import java.util.IdentityHashMap;

/**
 * The large values that a snapshot shares with the keyspace until it has written them. A loan costs
 * nothing at first, and then whatever the keyspace replaces or removes of the value.
 */
final class Loans {
  /** One value, and the copy that the snapshot reads. */
  static final class Loan {
    final Value copy;
    private final Value value;
    private final long size;
    private final long displacedBefore;
    private final long unshared;
    private long charged;

    private Loan(Value value) {
      this.value = value;
      this.size = value.memoryUsage();
      this.displacedBefore = value.displaced();
      this.unshared = value.unshared();
      this.copy = value.lend();
    }
  }

  private final Meter meter;
  private final IdentityHashMap<Value, Loan> open = new IdentityHashMap<>();

  Loans(Meter meter) {
    this.meter = meter;
  }

  Loan lend(Value value) {
    Loan loan = new Loan(value);
    open.put(value, loan);
    charge(loan, loan.unshared);
    return loan;
  }

  void changed(Value value) {
    Loan loan = open.isEmpty() ? null : open.get(value);
    if (loan != null) {
      charge(loan, loan.unshared + value.displaced() - loan.displacedBefore);
    }
  }

  void removed(Value value) {
    Loan loan = open.isEmpty() ? null : open.get(value);
    if (loan != null) {
      charge(loan, loan.size);
    }
  }

  void removedAll() {
    open.values().forEach(loan -> charge(loan, loan.size));
  }

  void end(Loan loan) {
    open.remove(loan.value);
    charge(loan, 0);
    loan.value.takeBack(loan.copy);
  }

  private void charge(Loan loan, long bytes) {
    long bounded = Math.min(bytes, loan.size);
    meter.charge(bounded - loan.charged);
    loan.charged = bounded;
  }
}
