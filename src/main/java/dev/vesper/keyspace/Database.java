package dev.vesper.keyspace;

import static dev.vesper.keyspace.Pages.NONE;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.type.Value;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One numbered database, as commands see it: a key whose time is up is not there.
 *
 * <p>To change a value, get it from {@link #write}, change it, and report that with {@link
 * #changed}. A small value is a view of its page, so it and the bytes read from it are good only
 * until its key is next stored or removed: get it again after that.
 *
 * <p>The database owns each value that it is given, and releases it when its key is removed or
 * overwritten. Only {@link #load} may decline one.
 */
public final class Database {
  /** How a caller sees the keys. */
  public enum View {
    NORMAL,
    /** Using a key leaves no mark on it. */
    NO_TOUCH,
    /** Nothing is expired, for commands that must find the keys that they found at the time. */
    REPLAY
  }

  /** As an expiry time: whatever the key has now. */
  public static final long KEEP_EXPIRY = Long.MIN_VALUE;

  /** What {@link #expireAt} gives for a missing key. */
  public static final long MISSING = Long.MIN_VALUE;

  final Contents contents;

  private final Keyspace keyspace;
  private final View view;

  Database(Keyspace keyspace, Contents contents, View view) {
    this.keyspace = keyspace;
    this.contents = contents;
    this.view = view;
  }

  public int index() {
    return contents.index;
  }

  public Database as(View other) {
    return other == view ? this : contents.view(other);
  }

  /** Whether something with this expiry time is gone. */
  public boolean isPast(long expireAt) {
    return expireAt < keyspace.cutoff() && view != View.REPLAY;
  }

  /** The value, for reading. Counts as a use of the key, and as a hit or a miss. */
  public @Nullable Value read(Bytes key) {
    long address = findCounted(key);
    return address == NONE ? null : use(address, keyspace.accessClock().countsReads());
  }

  /** As {@link #read(Bytes)}, or a {@link WrongTypeException}. */
  public <V extends Value> @Nullable V read(Bytes key, Class<V> type) {
    return cast(type, read(key));
  }

  /** As {@link #read(Bytes)}, but it does not count as a use. */
  public @Nullable Value inspect(Bytes key) {
    long address = findCounted(key);
    return address == NONE ? null : store().value(address);
  }

  /** The value, for reading, with nothing counted. */
  public @Nullable Value peek(Bytes key) {
    long address = find(key);
    return address == NONE ? null : store().value(address);
  }

  /** Whether a command that sets this expiry time should remove its target instead. */
  public boolean isDueAtOnce(long expireAt) {
    return expireAt <= keyspace.now() && view != View.REPLAY;
  }

  /** Makes the save rules count the last two changes, which were one move, as one. */
  public void countAsOneChange() {
    keyspace.countChanges(-1);
  }

  /** Begins to look ahead for up to so many keys, which are about to be looked up. */
  public Prefetch prefetch(int keys) {
    return store().table.prefetch(keys);
  }

  public boolean contains(Bytes key) {
    return find(key) != NONE;
  }

  /** The value, for changing. */
  public @Nullable Value write(Bytes key) {
    long address = find(key);
    if (address == NONE) {
      return null;
    }
    store().preserve(address);
    keyspace.beginWrite();
    return use(address, true);
  }

  /** As {@link #write(Bytes)}, or a {@link WrongTypeException}. */
  public <V extends Value> @Nullable V write(Bytes key, Class<V> type) {
    return cast(type, write(key));
  }

  /** The value for changing, or else a new one, which {@link #changed} will add. */
  public <V extends Value> V write(Bytes key, Class<V> type, Supplier<V> empty) {
    V value = write(key, type);
    return value == null ? empty.get() : value;
  }

  /** Stores a changed or new value and keeps the key's lifetime. A void value removes the key. */
  public void changed(Bytes key, Value value, KeyEvent event) {
    put(key, value, KEEP_EXPIRY, false, event);
  }

  /** Stores a value over whatever the key held. A void value removes the key. */
  public void put(Bytes key, Value value, long expireAt, KeyEvent event) {
    put(key, value, expireAt, true, event);
  }

  private void put(Bytes key, Value value, long expireAt, boolean isUse, KeyEvent event) {
    if (value.isVoid()) {
      if (value.needsRelease() && !store().isStored(stored(key), value)) {
        value.release();
      }
      announce(key, event);
      delete(key, KeyEvent.DEL);
    } else {
      store(key, value, expireAt, isUse);
      report(key, event);
    }
  }

  /** Stores a change that WATCH and waiting clients do not see, such as to a consumer group. */
  public void changedQuietly(Bytes key, Value value) {
    store(key, value, KEEP_EXPIRY, false);
    report(key, KeyEvent.BOOKKEEPING);
  }

  /** Takes note that a key's value has the same contents in another form. Nobody is told. */
  public void reshaped(Bytes key) {
    store().recount(stored(key));
    contents.recount();
  }

  /** Gives a key, which must exist, another expiry time or {@link Value#NEVER}. */
  public void setExpireAt(Bytes key, long expireAt, KeyEvent event) {
    put(key, Objects.requireNonNull(write(key)), expireAt, false, event);
  }

  /** Moves a key, which must exist, to another name or database, over whatever is there. */
  public void move(Bytes key, Database target, Bytes targetKey, KeyEvent from, KeyEvent to) {
    Value value = Objects.requireNonNull(write(key));
    store().disown(stored(key));
    target.storeAsNew(targetKey, value, expireAt(key));
    target.store().setAccess(target.stored(targetKey), access(key));
    delete(key, from);
    target.report(targetKey, to);
  }

  /** Stores a copy of a key, which must exist, under another name or database. */
  public void copy(Bytes key, Database target, Bytes targetKey, KeyEvent event) {
    target.storeAsNew(targetKey, Objects.requireNonNull(peek(key)).copy(), expireAt(key));
    target.report(targetKey, event);
  }

  /** Removes the key, and tells whether it was there. */
  public boolean delete(Bytes key, KeyEvent event) {
    int tag = store().table.tag(key);
    long address = find(tag, key);
    if (address == NONE) {
      return false;
    }
    keyspace.beginWrite();
    store().remove(tag, address);
    contents.recount();
    report(key, event);
    return true;
  }

  /** Sends a keyspace notification and nothing else. */
  public void announce(Bytes key, KeyEvent event) {
    keyspace.listener().announce(this, key, event);
  }

  /** Adds a key from a file, and tells nobody. False, with nothing done, if the key is there. */
  public boolean load(Bytes key, Value value, long expireAt, long idleSeconds, int frequency) {
    int tag = store().table.tag(key);
    if (store().table.find(tag, key) != NONE) {
      return false;
    }
    store().put(NONE, tag, key, value, expireAt, keyspace.accessClock().of(idleSeconds, frequency));
    contents.recount();
    return true;
  }

  /** Makes room at once for so many keys, if the database is empty. */
  public void reserve(long keys) {
    store().table.reserve(keys);
    contents.recount();
  }

  /** When the key expires in Unix milliseconds, {@link Value#NEVER} or {@link #MISSING}. */
  public long expireAt(Bytes key) {
    long address = find(key);
    return address == NONE ? MISSING : store().expireAt(address);
  }

  /** Whether the key is stored, be its time up or not. */
  public boolean holds(Bytes key) {
    return stored(key) != NONE;
  }

  /** How long ago the key, which must exist, was last used. */
  public long idleSeconds(Bytes key) {
    return keyspace.accessClock().idleSeconds(access(key));
  }

  /** The logarithmic count of uses of the key, which must exist. */
  public int frequency(Bytes key) {
    return keyspace.accessClock().frequency(access(key));
  }

  /** Gives the key, which must exist, a history of use. A negative number is not known. */
  public void setHistory(Bytes key, long idleSeconds, long frequency) {
    store().setAccess(stored(key), keyspace.accessClock().of(idleSeconds, frequency));
  }

  /** The bytes that the key, which must exist, takes with its value. */
  public long memoryUsage(Bytes key) {
    return store().memoryUsage(find(key));
  }

  /** How many keys there are, with the expired ones that the sweep has yet to reach. */
  public long size() {
    return store().table.size();
  }

  public long volatileKeys() {
    return store().volatileKeys();
  }

  public long keysWithVolatileFields() {
    return store().keysWithVolatileFields();
  }

  /** The mean lifetime that is left to the keys that have one, in milliseconds. */
  public long averageTtl() {
    return Math.max(0, store().averageExpireAt() - keyspace.now());
  }

  public @Nullable Bytes randomKey() {
    return KeyScan.random(this, keyspace);
  }

  /**
   * Visits about {@code count} keys. One that is there from the first call to the last comes once.
   *
   * @return the cursor to go on from, or 0 at the end
   */
  public long scan(long cursor, int count, Consumer<Bytes> visitor) {
    return scan(cursor, count, Meter.NONE, key -> true, visitor);
  }

  /** The same for the keys that pass a filter, with the memory for their copies from a meter. */
  public long scan(
      long cursor, int count, Meter meter, Predicate<Bytes> filter, Consumer<Bytes> visitor) {
    KeyScan scan = new KeyScan(this, meter, filter);
    long next = store().table.scan(cursor, count, scan);
    scan.deliver(visitor);
    return next;
  }

  /** Visits every key. The visitor must not change the database. */
  public void forEachKey(Consumer<Bytes> visitor) {
    for (Page page = store().pages.from(0); page != null; page = store().pages.from(page.id + 1)) {
      for (int at = 0; at < page.end(); at += page.slotSize) {
        if (page.isLive(at) && !isPast(Entry.expireAt(page.bytes, at))) {
          visitor.accept(Entry.key(page.bytes, at));
        }
      }
    }
  }

  /** Removes every key. Only values that need a release take time: the collector frees the rest. */
  public void flush() {
    contents.replace(new EntryStore(keyspace.packings)).release();
    keyspace.reportFlushed(this);
  }

  public void swapWith(Database other) {
    contents.swapWith(other.contents);
  }

  /** Removes a key, which must be held, with no keyspace notification. The effect is a DEL. */
  public void drop(Bytes key) {
    contents.drop(key, stored(key), KeyEvent.DROPPED);
  }

  private EntryStore store() {
    return contents.store;
  }

  private long stored(Bytes key) {
    return store().table.find(store().table.tag(key), key);
  }

  private int access(Bytes key) {
    return Entry.access(store().header(stored(key)));
  }

  /** A value that came from {@link #write} has had its use counted there. */
  private void store(Bytes key, Value value, long expireAt, boolean isUse) {
    int tag = store().table.tag(key);
    long found = store().table.find(tag, key);
    long old = unlessExpired(found, tag, key);
    if (old == NONE && found != NONE && holds(key)) {
      // The log must hear that the hidden key went, or its replay would write to that.
      drop(key);
    }
    if (expireAt == KEEP_EXPIRY) {
      expireAt = old == NONE ? Value.NEVER : store().expireAt(old);
    }
    if (isUse && old != NONE) {
      keyspace.announceOverwrite(this, key, old, value);
    }
    int access =
        old == NONE ? keyspace.accessClock().of(-1, -1) : Entry.access(store().header(old));
    store().put(old, tag, key, value, expireAt, isUse && old != NONE ? used(access) : access);
    keyspace.beginWrite();
    contents.recount();
    if (old == NONE) {
      announce(key, KeyEvent.NEW);
    }
  }

  /** The key counts as new even if it replaces another. */
  private void storeAsNew(Bytes key, Value value, long expireAt) {
    boolean replaces = contains(key);
    store(key, value, expireAt, true);
    if (replaces) {
      announce(key, KeyEvent.NEW);
    }
  }

  private void report(Bytes key, KeyEvent event) {
    keyspace.countChanges(1);
    keyspace.listener().changed(this, key, event);
    announce(key, event);
  }

  private long findCounted(Bytes key) {
    long address = find(key);
    keyspace.countLookup(address != NONE);
    if (address == NONE) {
      announce(key, KeyEvent.MISS);
    }
    return address;
  }

  private long find(Bytes key) {
    return find(store().table.tag(key), key);
  }

  private long find(int tag, Bytes key) {
    return unlessExpired(store().table.find(tag, key), tag, key);
  }

  private long unlessExpired(long address, int tag, Bytes key) {
    if (address != NONE && isPast(store().deadline(address))) {
      if (keyspace.isFrozen()) {
        return isPast(store().expireAt(address)) ? NONE : address;
      }
      contents.expiry.expire(address, Integer.MAX_VALUE);
      return store().table.find(tag, key);
    }
    return address;
  }

  private Value use(long address, boolean counts) {
    int before = Entry.access(store().header(address));
    int access = counts ? used(before) : before;
    // Not writing keeps the cache line clean for a key that is read again and again.
    if (access != before) {
      store().setAccess(address, access);
    }
    return store().value(address);
  }

  private int used(int access) {
    return view == View.NO_TOUCH ? access : keyspace.accessClock().used(access);
  }

  private static <V extends Value> @Nullable V cast(Class<V> type, @Nullable Value value) {
    if (value != null && !type.isInstance(value)) {
      throw new WrongTypeException();
    }
    return type.cast(value);
  }
}
