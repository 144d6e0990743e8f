package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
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

  /** Receives the entries of a batch. */
  public interface Visitor {
    void visit(int database, Bytes key, Value value, long expireAt) throws IOException;
  }

  private final int database;
  private final byte[] entries;
  private final List<Value> objects = new ArrayList<>();
  private final List<Loans.Loan> lent = new ArrayList<>(0);
  private final Loans loans;
  private final Meter meter;
  private int end;
  private long weight;
  private long objectBytes;

  SnapshotBatch(int database, int firstSize, Loans loans, Meter meter) {
    this.database = database;
    this.entries = new byte[Math.max(CAPACITY, firstSize)];
    this.loans = loans;
    this.meter = meter;
    charge(entries.length);
  }

  boolean hasRoom(int size) {
    return size <= entries.length - end && objectBytes < 2 * CAPACITY;
  }

  /** On the storage thread, once no other reads the batch. */
  public void release() {
    lent.forEach(loans::end);
    lent.clear();
    objects.clear();
    charge(-weight);
  }

  private void charge(long bytes) {
    meter.charge(bytes);
    weight += bytes;
  }

  private Value share(Value object) {
    long size = object.memoryUsage();
    objectBytes += size;
    if (size < LEAST_LENT) {
      charge(size);
      return object.copy();
    }
    Loans.Loan loan = loans.lend(object);
    lent.add(loan);
    return loan.copy;
  }

  void add(byte[] page, int at, int size, @Nullable Value object) {
    if (object != null) {
      objects.add(share(object));
    }
    System.arraycopy(page, at, entries, end, size);
    end += size;
  }

  public void forEach(Visitor visitor) throws IOException {
    Iterator<Value> nextObject = objects.iterator();
    for (int at = 0; at < end; ) {
      long header = Entry.header(entries, at);
      int size = Entry.size(header);
      Value value = Entry.isObject(header) ? nextObject.next() : Entry.view(entries, at, size);
      visitor.visit(database, Entry.key(entries, at), value, Entry.expireAt(entries, at));
      at += size;
    }
  }
}
