package dev.vesper.search.index;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.DataAccess;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.keyspace.WriteListener;
import dev.vesper.search.schema.Document;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Keeps the indexes level with database 0.
 *
 * <p>A write is reported while the keyspace is in the middle of it. So the key's document goes at
 * once, which lets eviction see what it frees, and the key is read when the command is over.
 * Reading expires nothing and has no effects. Keys that were there first are scanned between
 * commands.
 */
final class Indexer implements WriteListener {
  private static final long SLICE_NANOS = 2_000_000;
  private static final long PAUSE_MILLIS = 10;

  /** So many keys are scanned at once, and a test's index is whole when FT.CREATE answers. */
  private static final int AT_ONCE = 256;

  /** An index that has given so many ids is built anew. */
  private static final int LAST_ID = Integer.MAX_VALUE - (1 << 16);

  private final DataAccess data;
  private final Room room;
  private final Collection<Index> indexes;
  private final Runnable onFlush;
  private final Set<String> changed = new LinkedHashSet<>();
  private final Set<String> arrived = new LinkedHashSet<>();
  private boolean scheduled;
  private boolean loading;

  Indexer(DataAccess data, Room room, Collection<Index> indexes, Runnable onFlush) {
    this.data = data;
    this.room = room;
    this.indexes = indexes;
    this.onFlush = onFlush;
  }

  @Override
  public void changed(Database database, Bytes key, KeyEvent event) {
    if (database.index() != 0 || indexes.isEmpty() || !event.isVisible()) {
      return;
    }
    String name = key.toString();
    boolean lifetimeOnly = event.equals(KeyEvent.EXPIRE) || event.equals(KeyEvent.PERSIST);
    for (Index index : indexes) {
      if (index.definition().covers(name)) {
        if (!lifetimeOnly) {
          index.remove(name);
        }
        changed.add(name);
        schedule();
      }
    }
  }

  @Override
  public void replaced(Database database) {
    if (database.index() == 0) {
      changed.clear();
      arrived.clear();
      indexes.forEach(this::rebuild);
    }
  }

  @Override
  public void flushed(Database database) {
    if (database.index() == 0) {
      onFlush.run();
    }
  }

  private void rebuild(Index index) {
    index.clear();
    index.beginScan();
    schedule();
  }

  /** The latest deadline that has passed. */
  long past() {
    return data.keyspace().now() - 1;
  }

  /** Keys come from another shard in batches, which are too much for one turn of the loop. */
  void arrived(Database database, Bytes key) {
    if (database.index() == 0 && !indexes.isEmpty()) {
      arrived.add(key.toString());
      schedule();
    }
  }

  private void readFirst(Set<String> keys) {
    Iterator<String> rest = keys.iterator();
    String key = rest.next();
    rest.remove();
    for (Index index : indexes) {
      if (index.definition().covers(key)) {
        read(index, key);
      }
    }
  }

  Database database() {
    return data.keyspace().database(0).as(Database.View.REPLAY);
  }

  /** Reads the keys that have changed. */
  void catchUp() {
    room.begin();
    while (!changed.isEmpty()) {
      readFirst(changed);
    }
  }

  /** Takes in a key that has arrived, or out a few whose time is up. Tells whether that was all. */
  boolean refresh(Index index) {
    if (!arrived.isEmpty()) {
      readFirst(arrived);
      return false;
    }
    for (int i = 0; i < 16; i++) {
      Doc doc = index.firstDue(past());
      if (doc == null) {
        return true;
      }
      index.remove(doc.key);
      read(index, doc.key);
    }
    return false;
  }

  private void read(Index index, String key) {
    if (index.docs().end() >= LAST_ID) {
      rebuild(index);
    }
    Database database = database();
    Bytes name = Bytes.of(key);
    long now = past();
    long expireAt = database.expireAt(name);
    Document document =
        expireAt <= now ? null : Document.of(database.peek(name), index.definition().isJson(), now);
    Doc doc = index.docs().get(key);
    if (document == null) {
      index.remove(key);
    } else if (doc == null || doc.dueAt <= now) {
      index.remove(key);
      index.add(key, document, expireAt);
    } else {
      index.setDue(doc, Math.min(expireAt, document.nextExpiry()));
    }
  }

  /** Indexes the keys that are there, and those again that it holds. */
  void scan(Index index) {
    room.begin();
    index.beginScan();
    long end = System.nanoTime() + 10 * SLICE_NANOS;
    // Small hashes come all at once. What is slow to index does not, however few there are.
    while (!loading
        && index.isScanning()
        && index.scanned < AT_ONCE
        && (index.memory() < 1 << 18 || System.nanoTime() - end < 0)) {
      scanOne(index);
    }
    schedule();
  }

  private void scanOne(Index index) {
    List<String> keys = new ArrayList<>();
    long next = database().scan(index.cursor, 1, key -> keys.add(key.toString()));
    index.cursor = next == 0 ? -1 : next;
    index.scanned += keys.size();
    for (String key : keys) {
      Doc doc = index.docs().get(key);
      if (doc == null ? index.definition().covers(key) : doc.id < index.staleBelow) {
        index.remove(key);
        read(index, key);
      }
    }
  }

  /** A file's keys come unannounced, so a scan waits for the last. */
  void setLoading(boolean on) {
    boolean ended = loading && !on;
    loading = on;
    if (ended) {
      indexes.stream().filter(Index::isScanning).forEach(this::scan);
    }
  }

  private void schedule() {
    if (!scheduled) {
      scheduled = true;
      data.loop().later(this::slice);
    }
  }

  private void slice() {
    scheduled = false;
    boolean held = data.isHeld().getAsBoolean();
    if (!held) {
      catchUp();
    }
    if (loading
        || (changed.isEmpty()
            && arrived.isEmpty()
            && indexes.stream().noneMatch(Index::isScanning))) {
      return;
    } else if (held || data.isFull().getAsBoolean()) {
      scheduled = true;
      data.loop().after(PAUSE_MILLIS, this::slice);
      return;
    }
    long end = System.nanoTime() + SLICE_NANOS;
    while (!arrived.isEmpty() && System.nanoTime() - end < 0) {
      readFirst(arrived);
    }
    for (Index index : indexes) {
      while (index.isScanning() && System.nanoTime() - end < 0) {
        scanOne(index);
      }
    }
    schedule();
  }
}
