package dev.vesper.persistence.load;

import dev.vesper.memory.Account;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Meter;
import dev.vesper.memory.Use;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Counts what has been read from a file until storage has applied it. A load may go past the
 * budget's limit, as to refuse it would lose data.
 */
final class LoadMemory implements Meter {
  private final Account account;
  private final Queue<Long> delivered = new ConcurrentLinkedQueue<>();

  /** Of the delivery that is being read. It belongs to the loader's thread. */
  private long reading;

  LoadMemory(Ledger ledger) {
    this.account = ledger.open(Use.LOADING);
  }

  @Override
  public boolean tryReserve(long bytes) {
    boolean granted = account.tryOverdraw(bytes);
    reading += granted ? bytes : 0;
    return granted;
  }

  @Override
  public void charge(long bytes) {
    account.charge(bytes);
    reading += bytes;
  }

  /** On the loader's thread: all that was read since the last time goes to storage now. */
  void deliver() {
    delivered.add(reading);
    reading = 0;
  }

  /** On the storage thread: the oldest delivery has been applied. */
  void applied() {
    account.release(delivered.remove());
  }

  void close() {
    account.close();
  }
}
