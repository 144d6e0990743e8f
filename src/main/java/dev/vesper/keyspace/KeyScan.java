package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One step of a scan. It copies the keys first, since the table must not change under a walk. */
final class KeyScan implements LongConsumer {
  private static final long COPY_OVERHEAD = 56;

  private final Database db;
  private final EntryStore store;
  private final Meter meter;
  private final Predicate<Bytes> filter;
  private final List<Bytes> keys = new ArrayList<>();

  /** The keys whose time may be up, which are the only ones to look up again. */
  private final BitSet due = new BitSet();

  KeyScan(Database db, Meter meter, Predicate<Bytes> filter) {
    this.db = db;
    this.store = db.contents.store;
    this.meter = meter;
    this.filter = filter;
  }

  @Override
  public void accept(long address) {
    Bytes key = store.key(address);
    if (filter.test(key)) {
      meter.require(key.length() + COPY_OVERHEAD);
      if (db.isPast(store.deadline(address))) {
        due.set(keys.size());
      }
      keys.add(key.copy());
    }
  }

  void deliver(Consumer<Bytes> visitor) {
    for (int i = 0; i < keys.size(); i++) {
      if (!due.get(i) || db.contains(keys.get(i))) {
        visitor.accept(keys.get(i));
      }
    }
  }

  static @Nullable Bytes random(Database db, Keyspace keyspace) {
    EntryStore store = db.contents.store;
    // While expired keys are not being removed, there may be nothing else to find.
    for (int tries = 0; db.size() > 0 && !(keyspace.isFrozen() && tries == 100); tries++) {
      Bytes key = store.key(store.table.random(keyspace.random())).copy();
      if (db.contains(key)) {
        return key;
      }
    }
    return null;
  }
}
