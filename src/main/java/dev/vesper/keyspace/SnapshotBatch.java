package dev.vesper.keyspace;

import dev.vesper.type.Bytes;
import dev.vesper.type.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Copies of some entries of one database. Once handed over, any thread may read it. */
public final class SnapshotBatch {
  static final int CAPACITY = 128 * 1024;

  /** Receives the entries of a batch. */
  public interface Visitor {
    void visit(int database, Bytes key, Value value, long expireAt) throws IOException;
  }

  private final int database;
  private final byte[] entries;
  private final List<Value> objects = new ArrayList<>();
  private int end;

  SnapshotBatch(int database, int firstSize) {
    this.database = database;
    this.entries = new byte[Math.max(CAPACITY, firstSize)];
  }

  boolean hasRoom(int size) {
    return size <= entries.length - end;
  }

  void add(byte[] page, int at, int size, @Nullable Value object) {
    if (object != null) {
      objects.add(object);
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
