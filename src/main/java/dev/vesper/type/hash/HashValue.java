package dev.vesper.type.hash;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.type.Elements;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.ExpiringElements;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Packing;
import dev.vesper.type.Store;
import dev.vesper.type.ValueType;
import dev.vesper.type.pack.ListPack;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash: a listpack while it is small, and then a hash table.
 *
 * <p>It knows no clock. A field whose time has come stays until {@link #removeExpired} takes it.
 */
public final class HashValue extends Elements<HashField> implements ExpiringElements {
  static final Packing PACKING =
      (array, offset, length, capacity) ->
          new HashValue(new PackedFields(new ListPack(array, offset, capacity), false));
  public static final ValueType TYPE = new ValueType("hash", 'h', PACKING);

  private FieldStore store;

  public HashValue() {
    this(new PackedFields(new ListPack(), false));
  }

  private HashValue(FieldStore store) {
    this.store = store;
  }

  /**
   * The hash in a listpack, which it keeps.
   *
   * @param timed whether each name and value is followed by an expiry
   */
  public static HashValue of(ListPack pack, boolean timed, EncodingLimits limits)
      throws MalformedValueException {
    HashValue hash = new HashValue(PackedFields.checked(pack, timed));
    hash.expect(hash.size(), limits);
    return hash;
  }

  /** Converts at once if this many fields, about to be set, are too many by themselves. */
  public void expect(long fields, EncodingLimits limits) {
    if (fields > limits.hashMaxListpackEntries() && store instanceof PackedFields) {
      store = new FieldTable(store);
    }
  }

  /** The field's value. */
  public @Nullable Bytes get(Bytes name) {
    return store.get(name);
  }

  /** The field with its value and expiry. */
  public @Nullable HashField field(Bytes name) {
    return store.field(name);
  }

  /** Gives each value, after its name if that is wanted, in the order of {@link #visitKeys}. */
  public void visitValues(boolean withNames, ByteSink sink) {
    store.visitValues(withNames, sink);
  }

  /** Sets a field and takes away any expiry it had. Returns whether the field is new. */
  public boolean put(Bytes name, Bytes value, EncodingLimits limits) {
    return put(name, value, NEVER, limits);
  }

  /**
   * Sets a field and its expiry, which is {@link #NEVER} or at most {@link HashField#MAX_EXPIRY}.
   */
  public boolean put(Bytes name, Bytes value, long expireAt, EncodingLimits limits) {
    if (store instanceof PackedFields packed && !packed.accepts(name, value, limits)) {
      store = new FieldTable(store);
    }
    boolean added = write(name, value, expireAt);
    if (added) {
      expect(size(), limits);
    }
    return added;
  }

  /** Sets a field and leaves its expiry as it is, as an increment does. */
  public boolean putKeepingExpiry(Bytes name, Bytes value, EncodingLimits limits) {
    HashField old = nextElementExpiry() == NEVER ? null : field(name);
    return put(name, value, old == null ? NEVER : old.expireAt(), limits);
  }

  /**
   * Sets a field's expiry, or takes it away with {@link #NEVER}. False if there is no such field.
   */
  public boolean expire(Bytes name, long expireAt) {
    HashField old = field(name);
    if (old != null) {
      write(name, old.value(), expireAt);
    }
    return old != null;
  }

  private boolean write(Bytes name, Bytes value, long expireAt) {
    if (expireAt != NEVER) {
      allowExpiries();
    }
    // Zero stands for "none" in a listpack, and 1 is just as long past.
    return store.put(name, value, Math.max(expireAt, 1));
  }

  /** Turns a listpack into a listpackex, as HEXPIRE does even when it then sets no expiry. */
  public void allowExpiries() {
    if (store instanceof PackedFields packed) {
      store = packed.timed();
    }
  }

  /** Returns whether the field was there. */
  @Override
  public boolean remove(Bytes name) {
    return store.remove(name);
  }

  @Override
  public int removeExpired(long time, int limit, Consumer<Bytes> listener) {
    int removed = 0;
    for (; removed < limit && store.nextExpiry() <= Math.min(time, NEVER - 1); removed++) {
      Bytes name = store.nextToExpire();
      store.remove(name);
      listener.accept(name);
    }
    return removed;
  }

  @Override
  public String expiryEvent() {
    return "hexpired";
  }

  @Override
  public String removalCommand() {
    return "HDEL";
  }

  @Override
  public long nextElementExpiry() {
    return store.nextExpiry();
  }

  /** The listpack of names, values and expiries, if that is the encoding. */
  public @Nullable Bytes timedListPack() {
    return packing() == null ? store.packed() : null;
  }

  @Override
  protected Store<HashField> store() {
    return store;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public HashValue copy() {
    return new HashValue(store.copy());
  }
}
