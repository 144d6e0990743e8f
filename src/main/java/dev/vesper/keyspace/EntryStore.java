package dev.vesper.keyspace;

import static dev.vesper.keyspace.Pages.NONE;
import static dev.vesper.keyspace.Pages.offset;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Novelty;
import dev.vesper.type.Packing;
import dev.vesper.type.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The contents of one database, by address. It knows nothing of time or of who is listening.
 * Flushing a database replaces its store, and swapping two exchanges them.
 *
 * <p>It owns the values that it keeps as objects. A packed value is only bytes, and needs no
 * release.
 */
final class EntryStore {
  /** Keeps the sum of all expiry times in range: the year 2248. */
  private static final long LATEST_COUNTED = 1L << 43;

  final Packings packings;
  final Pages pages = new Pages();
  final KeyTable table = new KeyTable(pages);

  private final ObjectTable objects = new ObjectTable();
  private long volatileKeys;
  private long expirySeconds;

  /** The parity of the entries that no snapshot is waiting for. */
  private long parity;

  private @Nullable SnapshotWalk walk;

  /** The last walk's, which may outlast it. */
  private @Nullable Loans loans;

  /** Whether the keyspace has let go of this store for good. */
  private boolean released;

  EntryStore(Packings packings) {
    this.packings = packings;
  }

  long header(long address) {
    return Entry.header(pages.bytes(address), offset(address));
  }

  Bytes key(long address) {
    return Entry.key(pages.bytes(address), offset(address));
  }

  long expireAt(long address) {
    return Entry.expireAt(pages.bytes(address), offset(address));
  }

  /** When the key, or an element of its value, next expires. */
  long deadline(long address) {
    long expireAt = expireAt(address);
    return Entry.isObject(header(address))
        ? Math.min(expireAt, object(address).nextElementExpiry())
        : expireAt;
  }

  Value value(long address) {
    return Entry.isObject(header(address))
        ? object(address)
        : Entry.view(packings, pages.bytes(address), offset(address), pages.page(address).slotSize);
  }

  private Value object(long address) {
    return objects.get(objectNumber(address));
  }

  private int objectNumber(long address) {
    return Entry.objectNumber(pages.bytes(address), offset(address));
  }

  void setAccess(long address, int access) {
    Entry.setHeader(
        pages.bytes(address), offset(address), Entry.withAccess(header(address), access));
  }

  /**
   * Stores a value, over the entry at {@code old} unless that is {@link Pages#NONE}. The value may
   * be a view of that entry. Whatever needs memory comes first, so running out changes nothing.
   */
  void put(long old, int tag, Bytes key, Value value, long expireAt, int access) {
    if (old == NONE) {
      table.makeRoom(tag);
    } else {
      preserve(old);
    }
    Packing packing = value.packing();
    if (packing != null) {
      Bytes packed = value.packed();
      if (Entry.size(key, expireAt, packed.length()) <= SizeClass.LARGEST_SLOT) {
        long header = Entry.packedHeader(packings.kind(packing), key, expireAt, packed.length());
        long address = place(old, tag, key, header, false);
        byte[] page = pages.bytes(address);
        int at = offset(address) + Entry.valueOffset(header);
        if (packed.array() != page || packed.offset() != at) {
          packed.copyTo(page, at);
        }
        finish(old, address, Entry.withAccess(header, access), expireAt, expireAt);
        return;
      }
    }
    putObject(old, tag, key, value, expireAt, access);
  }

  /** Whether the entry, if there is one, has this very object as its value. */
  @SuppressWarnings("ReferenceEquality") // The question is whether it is the stored object.
  boolean isStored(long address, Value value) {
    return address != NONE && Entry.isObject(header(address)) && object(address) == value;
  }

  /** The value is moving to another key, so it is not released when this entry goes. */
  void disown(long address) {
    if (Entry.isObject(header(address))) {
      objects.disown(objectNumber(address));
    }
  }

  private void putObject(long old, int tag, Bytes key, Value value, long expireAt, int access) {
    boolean stored = isStored(old, value);
    long deadline = Math.min(expireAt, value.nextElementExpiry());
    if (stored && expireAt(old) == expireAt) {
      recount(old);
      setAccess(old, access);
      noteDeadline(old, deadline);
      return;
    }
    // A packed value may be a view of a page or of a read buffer.
    Value owned = stored ? value : value.detached();
    objects.makeRoom();
    long header = Entry.objectHeader(key, expireAt);
    long address = place(old, tag, key, header, stored);
    Entry.setObjectNumber(pages.bytes(address), offset(address), header, objects.add(owned));
    noteChanged(owned);
    finish(old, address, Entry.withAccess(header, access), expireAt, deadline);
  }

  /** Takes note of the new size of an entry's object. */
  void recount(long address) {
    objects.recount(objectNumber(address));
    noteChanged(object(address));
  }

  private void noteChanged(Value value) {
    if (loans != null) {
      loans.changed(value);
    }
  }

  /** Finds a slot for the entry, the old one if it fits, and files it under the key. */
  private long place(long old, int tag, Bytes key, long header, boolean keepsObject) {
    int size = Entry.size(header);
    long address = old;
    if (old == NONE
        || pages.page(old).slotSize != SizeClass.roundUp(size)
        || Entry.keyOffset(header(old)) != Entry.keyOffset(header)) {
      address = pages.allocate(size);
      key.copyTo(pages.bytes(address), offset(address) + Entry.keyOffset(header));
      if (old == NONE) {
        table.insert(tag, address);
        return address;
      }
      table.replace(tag, old, address);
    }
    if (keepsObject) {
      disown(old);
    }
    forget(old);
    return address;
  }

  /** Comes after the value is copied, because the expiry may land where the value was. */
  private void finish(long old, long address, long header, long expireAt, long deadline) {
    byte[] page = pages.bytes(address);
    Entry.setHeader(page, offset(address), header | parity);
    Entry.setExpireAt(page, offset(address), header, expireAt);
    countExpiry(expireAt, 1);
    if (old != NONE && old != address) {
      pages.free(old);
    }
    noteDeadline(address, deadline);
  }

  void remove(int tag, long address) {
    preserve(address);
    forget(address);
    table.remove(tag, address);
    pages.free(address);
  }

  /** Moves an entry to another slot of the same size. */
  void relocate(long old) {
    preserve(old);
    int size = Entry.size(header(old));
    long address = pages.allocate(size);
    System.arraycopy(pages.bytes(old), offset(old), pages.bytes(address), offset(address), size);
    table.replace(table.tag(key(address)), old, address);
    pages.free(old);
    noteDeadline(address, deadline(address));
  }

  private void forget(long address) {
    countExpiry(expireAt(address), -1);
    if (Entry.isObject(header(address))) {
      if (loans != null) {
        loans.removed(object(address));
      }
      objects.remove(objectNumber(address));
    }
  }

  private void countExpiry(long expireAt, int sign) {
    if (expireAt != Value.NEVER) {
      volatileKeys += sign;
      expirySeconds += sign * (Math.max(0, Math.min(expireAt, LATEST_COUNTED)) / 1000);
    }
  }

  private void noteDeadline(long address, long deadline) {
    if (deadline != Value.NEVER) {
      pages.page(address).noteDeadline(offset(address), deadline);
    }
  }

  /** From now on each present entry goes to the walk once, at the latest when it changes. */
  void beginWalk(SnapshotWalk newWalk) {
    parity ^= Entry.PARITY;
    walk = newWalk;
    loans = newWalk.loans;
  }

  /** The keyspace lets go of this store, which a snapshot may still need. */
  void leaveToSnapshot() {
    if (walk != null) {
      walk.inherit(memoryUsage() + pages.reservedBytes() - pages.usedBytes());
    }
    if (loans != null) {
      loans.removedAll();
    }
  }

  void endWalk() {
    walk = null;
    if (released) {
      objects.releaseAll();
    }
  }

  /** Releases the values: now, or once a snapshot has taken what it is owed. */
  void release() {
    released = true;
    if (walk == null) {
      objects.releaseAll();
    }
  }

  boolean isReleased() {
    return released;
  }

  /** The values that must not be left to the collector. */
  List<Value> needingRelease() {
    return objects.needingRelease();
  }

  /** Must come before any change to the entry or its value. */
  void preserve(long address) {
    if (walk != null) {
      long header = header(address);
      if ((header & Entry.PARITY) != parity) {
        byte[] page = pages.bytes(address);
        walk.take(page, offset(address), Entry.isObject(header) ? object(address) : null);
        Entry.setHeader(page, offset(address), header ^ Entry.PARITY);
      }
    }
  }

  long volatileKeys() {
    return volatileKeys;
  }

  int keysWithVolatileFields() {
    return objects.volatileCount();
  }

  Novelty novelty() {
    return objects.novelty();
  }

  long averageExpireAt() {
    return volatileKeys == 0 ? 0 : expirySeconds / volatileKeys * 1000;
  }

  long memoryUsage(long address) {
    long slot = (long) pages.page(address).slotSize + Long.BYTES;
    return Entry.isObject(header(address)) ? slot + object(address).memoryUsage() : slot;
  }

  long memoryUsage() {
    return pages.usedBytes() + table.memoryUsage() + objects.memoryUsage();
  }
}
