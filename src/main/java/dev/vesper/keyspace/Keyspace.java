package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Config;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.config.settings.MemorySettings;
import dev.vesper.memory.Meter;
import dev.vesper.type.Novelty;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** All the databases of a server, the time as they see it, and their background work. */
public final class Keyspace {
  private final List<BooleanSupplier> freezes = new ArrayList<>();
  private final List<Database> databases = new ArrayList<>();
  private final KeyspaceListener listener;
  final Packings packings;
  private final EntryStore spareStore;
  private final Compactor compactor = new Compactor(databases);
  private final RandomGenerator random = new SplittableRandom();
  private final AccessClock accessClock = new AccessClock(random);
  private final Evictor evictor = new Evictor(this);
  private @Nullable Snapshot snapshot;
  private @Nullable SetAside aside;

  private long now;
  private long lead;

  private boolean sweeps = true;

  private boolean midWrite;
  private int nextToSweep;

  private long memory;
  private long peakMemory;
  private long evictedKeys;
  private long changes;
  private long hits;
  private long misses;
  private long expiredKeys;
  private long expiredFields;
  private boolean announcesOverwrites;

  public Keyspace(Config config, List<ValueType> types, KeyspaceListener listener) {
    this.packings = new Packings(types);
    this.spareStore = new EntryStore(packings);
    this.listener = listener;
    for (int i = 0; i < config.get(GeneralSettings.DATABASES); i++) {
      databases.add(new Contents(this, i).view(Database.View.NORMAL));
    }
    Runnable configure =
        () -> {
          accessClock.configure(config);
          evictor.configure(config);
          announcesOverwrites = config.get(GeneralSettings.NOTIFY_KEYSPACE_EVENTS).hasOverwrites();
        };
    configure.run();
    MemorySettings.onChange(config, configure);
    config.onChange(GeneralSettings.NOTIFY_KEYSPACE_EVENTS, configure);
  }

  /** Comes before a value takes the place of the entry at an address. */
  void announceOverwrite(Database database, Bytes key, long address, Value value) {
    if (announcesOverwrites) {
      database.announce(key, KeyEvent.OVERWRITTEN);
      if (database.contents.store.value(address).type() != value.type()) {
        database.announce(key, KeyEvent.TYPE_CHANGED);
      }
    }
  }

  public Database database(int index) {
    return databases.get(index);
  }

  public List<Database> databases() {
    return Collections.unmodifiableList(databases);
  }

  public RandomGenerator random() {
    return random;
  }

  /** Unix milliseconds. It stands still during a command, a transaction or a script. */
  public long now() {
    return now;
  }

  /** Deadlines before this have passed. As in Redis, a key lives through its last millisecond. */
  public long cutoff() {
    return now + lead;
  }

  /** Makes a deadline pass when it is reached, for a clock that may stop exactly on it. */
  public void useExactDeadlines() {
    lead = 1;
  }

  public void setNow(long unixMillis) {
    now = unixMillis;
    accessClock.setNow(unixMillis);
  }

  /** With the sweep off, a key expires only when it is looked up. */
  public void setSweeps(boolean on) {
    sweeps = on;
  }

  /**
   * Adds a condition under which nothing is removed by expiry or eviction. An expired key is then
   * merely not found.
   */
  public void keepKeysWhile(BooleanSupplier condition) {
    freezes.add(condition);
  }

  /** Whether something has been changed, or handed out for changing, and has no effect yet. */
  public boolean isMidWrite() {
    return midWrite;
  }

  void beginWrite() {
    midWrite = true;
  }

  /** All changes so far have their effects. */
  public void endWrite() {
    midWrite = false;
  }

  /** Lets go of all keys and tells nobody, for a server that stops and needs memory to do so. */
  public void abandon() {
    for (int i = 0; i < databases.size(); i++) {
      databases.get(i).contents.store.release();
      databases.get(i).contents.store = spareStore;
    }
  }

  /** Empties the databases, as FLUSHALL does. */
  public void flushAll() {
    databases.forEach(Database::flush);
    listener.flushedAll();
  }

  void reportFlushed(Database database) {
    listener.flushed(database);
  }

  /** Releases every value and tells nobody. The keyspace is of no further use. */
  public void close() {
    if (snapshot != null) {
      snapshot.close();
    }
    if (aside != null) {
      aside.discard();
    }
    abandon();
  }

  /** Empties the databases. What is returned can put their contents back. */
  public SetAside setAside() {
    aside = new SetAside(databases, packings);
    return aside;
  }

  boolean isFrozen() {
    for (int i = 0; i < freezes.size(); i++) {
      if (freezes.get(i).getAsBoolean()) {
        return true;
      }
    }
    return false;
  }

  /** Removes one key by {@code maxmemory-policy}. False if none may go, as during a replay. */
  public boolean evictOne() {
    boolean evicted = !isFrozen() && evictor.evictOne();
    evictedKeys += evicted ? 1 : 0;
    return evicted;
  }

  /** Whether something with this expiry time is gone. */
  boolean isPast(long expireAt) {
    return expireAt < cutoff();
  }

  /** Does a fraction of a millisecond of expiry and compaction. False if there was none to do. */
  public boolean tidy() {
    boolean swept = false;
    boolean sweeping = sweeps && !isFrozen();
    for (int i = 0; sweeping && !swept && i < databases.size(); i++) {
      nextToSweep = (nextToSweep + 1) % databases.size();
      swept = databases.get(nextToSweep).contents.expiry.step();
    }
    // Pages that are expiring will mostly empty themselves.
    return swept || compactor.step();
  }

  /** Starts a snapshot of this moment. The one before must be done. */
  public Snapshot snapshot(Meter meter, Consumer<SnapshotBatch> sink) {
    if (snapshot != null && !snapshot.isDone()) {
      throw new IllegalStateException("a snapshot is under way");
    }
    snapshot = new Snapshot(databases, meter, sink);
    return snapshot;
  }

  /** The bytes that keys, values and tables take. */
  public long memoryUsage() {
    return memory;
  }

  /** Counts memory that grows and shrinks with the keys, such as an index's, as theirs. */
  public void countBesideKeys(long change) {
    memory += change;
    peakMemory = Math.max(peakMemory, memory);
  }

  public long peakMemoryUsage() {
    return peakMemory;
  }

  /** The part of {@link #memoryUsage()} that the tables of keys take. */
  public long tableMemory() {
    return databases.stream()
        .mapToLong(database -> database.contents.store.table.memoryUsage())
        .sum();
  }

  /** How many keys all databases have. */
  public long size() {
    return databases.stream().mapToLong(Database::size).sum();
  }

  /** The bytes of pages that are free, and wait to be reused or compacted. */
  public long spareMemory() {
    long total = 0;
    for (Database database : databases) {
      total +=
          database.contents.store.pages.reservedBytes() - database.contents.store.pages.usedBytes();
    }
    return total;
  }

  /** How many changes commands have made since the start. Expiry is not among them. */
  public long changes() {
    return changes;
  }

  /** Counts changes to what is saved with the keys but is no key. */
  public void countChanges(long count) {
    changes += count;
  }

  public long hits() {
    return hits;
  }

  public long misses() {
    return misses;
  }

  public long expiredKeys() {
    return expiredKeys;
  }

  public long expiredFields() {
    return expiredFields;
  }

  public long evictedKeys() {
    return evictedKeys;
  }

  public void resetStatistics() {
    evictedKeys = 0;
    peakMemory = memory;
    hits = 0;
    misses = 0;
    expiredKeys = 0;
    expiredFields = 0;
  }

  KeyspaceListener listener() {
    return listener;
  }

  AccessClock accessClock() {
    return accessClock;
  }

  /** Runs a removal that gives its own effect, perhaps as part of a command that only reads. */
  void selfContained(Runnable removal) {
    boolean outer = midWrite;
    midWrite = true;
    removal.run();
    midWrite = outer;
  }

  void countMemory(long change) {
    memory += change;
    peakMemory = Math.max(peakMemory, memory);
  }

  void countLookup(boolean found) {
    if (found) {
      hits++;
    } else {
      misses++;
    }
  }

  void countExpired(int keys, int fields) {
    expiredKeys += keys;
    expiredFields += fields;
  }

  /** That of the newest value in a database. */
  public Novelty novelty(Database database) {
    return database.contents.store.novelty();
  }
}
