package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.type.Loan;
import dev.vesper.type.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Copies of some entries of one database. Once handed over, any thread may read it. */
public final class SnapshotBatch {
  static final int CAPACITY = 128 * 1024 - 64;

  /** A smaller value is counted whole, which is cheaper than to follow what becomes of it. */
  private static final int LEAST_LENT = 64 * 1024;

  /** Receives the entries of a batch. The values are lent: it neither changes nor keeps them. */
  public interface Visitor {
    void visit(int database, Bytes key, Value value, long expireAt) throws IOException;
  }

  private final int database;
  private final byte[] entries;
  private final List<Loan> objects = new ArrayList<>();
  private final List<Loan> copies = new ArrayList<>();
  private final List<Loans.Debt> lent = new ArrayList<>(0);
  private final Packings packings;
  private final Loans loans;
  private final Meter meter;
  private int end;
  private long weight;
  private long objectBytes;

  SnapshotBatch(int database, int firstSize, Packings packings, Loans loans, Meter meter) {
    this.packings = packings;
    this.database = database;
    this.entries = new byte[Math.max(CAPACITY, firstSize + Entry.HEADER)];
    this.loans = loans;
    this.meter = meter;
    charge(entries.length);
  }

  boolean hasRoom(int size) {
    // A short entry's header is read past its end.
    return size + Entry.HEADER <= entries.length - end && objectBytes < 2 * CAPACITY;
  }

  /** Ends the loans. On the storage thread, once no other reads the batch. */
  public void release() {
    lent.forEach(loans::end);
    lent.clear();
    copies.forEach(Loan::end);
    copies.clear();
    objects.clear();
    charge(-weight);
  }

  private void charge(long bytes) {
    meter.charge(bytes);
    weight += bytes;
  }

  private Loan share(Value object) {
    long size = object.memoryUsage();
    objectBytes += size;
    if (size < LEAST_LENT) {
      charge(size);
      Loan copy = new Loan(object.copy());
      copies.add(copy);
      return copy;
    }
    Loans.Debt debt = loans.lend(object);
    lent.add(debt);
    return debt.loan;
  }

  void add(byte[] page, int at, int size, @Nullable Value object) {
    if (object != null) {
      objects.add(share(object));
    }
    System.arraycopy(page, at, entries, end, size);
    end += size;
  }

  public void forEach(Visitor visitor) throws IOException {
    Iterator<Loan> nextObject = objects.iterator();
    for (int at = 0; at < end; ) {
      long header = Entry.header(entries, at);
      int size = Entry.size(header);
      Value value =
          Entry.isObject(header)
              ? nextObject.next().value()
              : Entry.view(packings, entries, at, size);
      visitor.visit(database, Entry.key(entries, at), value, Entry.expireAt(entries, at));
      at += size;
    }
  }
}
