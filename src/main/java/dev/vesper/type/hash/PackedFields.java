package dev.vesper.type.hash;

import static dev.vesper.type.MalformedValueException.check;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Packing;
import dev.vesper.type.Value;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.pack.PackedStore;
import org.jspecify.annotations.Nullable;

/**
 * A small hash: names and values in a listpack, in the order they came.
 *
 * <p>Once a field has had an expiry, each field has a third entry for it, zero for none. The fields
 * are then in order of expiry, and those without one come last.
 */
final class PackedFields extends PackedStore<HashField> implements FieldStore {
  private final boolean timed;

  PackedFields(ListPack pack, boolean timed) {
    super(pack, timed ? 3 : 2);
    this.timed = timed;
  }

  /** The fields in an untrusted listpack. */
  static PackedFields checked(ListPack pack, boolean timed) throws MalformedValueException {
    PackedFields fields = new PackedFields(pack, timed);
    pack.checkKeys(fields.stride);
    long previous = 0;
    for (int at = ListPack.FIRST; timed && at < pack.end(); at = pack.skip(at, 3)) {
      int time = pack.skip(at, 2);
      check(
          pack.isInteger(time)
              && pack.integer(time) >= 0
              && pack.integer(time) <= HashField.MAX_EXPIRY,
          "a hash field has an invalid expiry");
      check(fields.expiryAt(at) >= previous, "a hash's fields are not in order of expiry");
      previous = fields.expiryAt(at);
    }
    return fields;
  }

  /** These fields in an encoding that can hold expiries. */
  PackedFields timed() {
    if (timed) {
      return this;
    }
    ListPack triples = new ListPack();
    for (HashField field : this) {
      triples.append(field.name());
      triples.append(field.value());
      triples.append(0);
    }
    return new PackedFields(triples, true);
  }

  boolean accepts(Bytes name, Bytes value, EncodingLimits limits) {
    return Math.max(name.length(), value.length()) <= limits.hashMaxListpackValue()
        && pack.hasRoomFor((long) name.length() + value.length());
  }

  @Override
  protected HashField elementAt(int position) {
    return new HashField(pack.get(position), pack.get(pack.next(position)), expiryAt(position));
  }

  private long expiryAt(int position) {
    long time = timed ? pack.integer(pack.skip(position, 2)) : 0;
    return time == 0 ? Value.NEVER : time;
  }

  @Override
  public @Nullable Bytes get(Bytes name) {
    int position = find(name);
    return position == ListPack.NOT_FOUND ? null : pack.get(pack.next(position));
  }

  @Override
  public @Nullable HashField field(Bytes name) {
    int position = find(name);
    return position == ListPack.NOT_FOUND ? null : elementAt(position);
  }

  @Override
  public void visitValues(boolean withNames, ByteSink sink) {
    for (int at = ListPack.FIRST, end = pack.end(); at < end; ) {
      if (withNames) {
        pack.visit(at, sink);
      }
      at = pack.next(at);
      pack.visit(at, sink);
      at = timed ? pack.skip(at, 2) : pack.next(at);
    }
  }

  @Override
  public boolean put(Bytes name, Bytes value, long expireAt) {
    int position = find(name);
    if (position != ListPack.NOT_FOUND && expiryAt(position) == expireAt) {
      pack.replace(pack.next(position), value);
      return false;
    }
    Bytes stableName = pack.stable(name);
    Bytes stableValue = pack.stable(value);
    if (position != ListPack.NOT_FOUND) {
      pack.remove(position, stride);
    }
    int after = pack.insert(pack.insert(placeFor(expireAt), stableName), stableValue);
    if (timed) {
      pack.insert(after, expireAt == Value.NEVER ? 0 : expireAt);
    }
    return position == ListPack.NOT_FOUND;
  }

  private int placeFor(long expireAt) {
    int at = pack.end();
    if (expireAt == Value.NEVER || pack.isEmpty()) {
      return at;
    } else if (pack.integer(pack.previous(at)) != 0) {
      // All fields expire, and a new lifetime is most often the last to end.
      while (at > ListPack.FIRST && pack.integer(pack.previous(at)) >= expireAt) {
        at = pack.previous(pack.previous(pack.previous(at)));
      }
      return at;
    }
    for (at = ListPack.FIRST; expiryAt(at) < expireAt; ) {
      at = pack.skip(at, stride);
    }
    return at;
  }

  @Override
  public long nextExpiry() {
    return timed && !pack.isEmpty() ? expiryAt(ListPack.FIRST) : Value.NEVER;
  }

  @Override
  public Bytes nextToExpire() {
    return pack.get(ListPack.FIRST).copy();
  }

  @Override
  public String encoding() {
    return timed ? "listpackex" : "listpack";
  }

  @Override
  public @Nullable Packing packing() {
    return timed ? null : HashValue.PACKING;
  }

  @Override
  public PackedFields copy() {
    return new PackedFields(pack.copy(), timed);
  }
}
