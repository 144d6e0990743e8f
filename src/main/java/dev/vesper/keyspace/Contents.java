package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;
import java.util.EnumMap;
import java.util.Map;

/** What one numbered database holds, whichever {@link Database.View} it is seen through. */
final class Contents {
  final int index;
  final Expiry expiry;
  EntryStore store;

  private final Keyspace keyspace;
  private final Map<Database.View, Database> views = new EnumMap<>(Database.View.class);

  /** This database's part of the keyspace's count of memory. */
  private long counted;

  Contents(Keyspace keyspace, int index) {
    this.keyspace = keyspace;
    this.index = index;
    this.store = new EntryStore(keyspace.packings);
    this.expiry = new Expiry(keyspace, view(Database.View.NORMAL));
    recount();
  }

  Database view(Database.View view) {
    Database known = views.get(view);
    if (known == null) {
      known = new Database(keyspace, this, view);
      views.put(view, known);
    }
    return known;
  }

  /** Must follow each change to the store. */
  void recount() {
    long size = store.memoryUsage();
    keyspace.countMemory(size - counted);
    counted = size;
  }

  /** The caller owns the old store. */
  EntryStore replace(EntryStore next) {
    EntryStore old = store;
    keyspace.beginWrite();
    store.leaveToSnapshot();
    keyspace.countChanges(store.table.size());
    reportReplaced();
    store = next;
    recount();
    reportReplaced();
    return old;
  }

  void swapWith(Contents other) {
    keyspace.beginWrite();
    keyspace.countChanges(1);
    reportReplaced();
    other.reportReplaced();
    EntryStore mine = store;
    store = other.store;
    other.store = mine;
    recount();
    other.recount();
    reportReplaced();
    other.reportReplaced();
  }

  void evict(long address) {
    Bytes key = store.key(address).copy();
    drop(key, address, KeyEvent.EVICTED);
    keyspace.listener().announce(view(Database.View.NORMAL), key, KeyEvent.EVICTED);
  }

  void drop(Bytes key, long address, KeyEvent event) {
    keyspace.selfContained(
        () -> {
          store.remove(store.table.tag(key), address);
          recount();
          keyspace.listener().dropped(view(Database.View.NORMAL), key, event);
        });
  }

  private void reportReplaced() {
    keyspace.listener().replaced(view(Database.View.NORMAL));
  }
}
