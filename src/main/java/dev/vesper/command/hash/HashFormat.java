package dev.vesper.command.hash;

import dev.vesper.bytes.Bytes;
import dev.vesper.rdb.Format;
import dev.vesper.rdb.RdbInput;
import dev.vesper.rdb.RdbOutput;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.pack.ListPack;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** A hash's stored forms: as it lies in memory, or else field by field. */
final class HashFormat implements ValueFormat<HashValue> {
  /** A name and its value share one array. */
  private static final int LONGEST_FIELD = Integer.MAX_VALUE - 32;

  @Override
  public Set<Integer> codes() {
    return Set.of(
        Format.HASH,
        Format.HASH_ZIPMAP,
        Format.HASH_ZIPLIST,
        Format.HASH_LISTPACK,
        Format.TIMED_HASH_DRAFT,
        Format.TIMED_HASH_LISTPACK_DRAFT,
        Format.TIMED_HASH,
        Format.TIMED_HASH_LISTPACK,
        Format.TEMPLATE_HASH_LISTPACK,
        Format.TEMPLATE_HASH);
  }

  @Override
  public boolean reads(int code, int version) {
    if (code >= Format.TEMPLATE_HASH_LISTPACK) {
      return version == Format.TEMPLATE_VERSION;
    }
    return version != Format.VALKEY_VERSION || code <= Format.VALKEY_TIMED_HASH;
  }

  @Override
  public HashValue read(int code, RdbInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    return switch (code) {
      case Format.HASH_ZIPMAP -> HashValue.of(in.readZipMap(), false, limits);
      case Format.HASH_ZIPLIST -> HashValue.of(in.readZipList(), false, limits);
      case Format.HASH_LISTPACK -> HashValue.of(in.readListPack(), false, limits);
      case Format.TIMED_HASH_LISTPACK_DRAFT -> HashValue.of(in.readListPack(), true, limits);
      case Format.TIMED_HASH_LISTPACK -> {
        in.readLong(); // The earliest expiry, which the listpack tells too.
        yield HashValue.of(in.readListPack(), true, limits);
      }
      case Format.TEMPLATE_HASH_LISTPACK, Format.TEMPLATE_HASH -> readByTemplate(code, in, limits);
      default -> readFields(code, in, version, limits);
    };
  }

  /** The number of a template, and then a value for each of its names. */
  private static HashValue readByTemplate(int code, RdbInput in, EncodingLimits limits)
      throws IOException, MalformedValueException {
    ListPack pack = code == Format.TEMPLATE_HASH ? null : in.readListPack();
    in.check(
        pack == null || (!pack.isEmpty() && pack.isInteger(ListPack.FIRST)),
        "a hash names no template");
    List<Bytes> names =
        in.templates().names(pack == null ? in.readNumber() : pack.integer(ListPack.FIRST), in);
    in.check(pack == null || pack.size() == names.size() + 1, "a hash does not fit its template");
    HashValue hash = new HashValue();
    hash.expect(names.size(), limits);
    int position = ListPack.FIRST;
    for (Bytes name : names) {
      position = pack == null ? position : pack.next(position);
      put(
          hash,
          name,
          pack == null ? in.readElement() : pack.get(position),
          Value.NEVER,
          in,
          limits);
    }
    return hash;
  }

  private static void put(
      HashValue hash, Bytes name, Bytes value, long expireAt, RdbInput in, EncodingLimits limits)
      throws IOException {
    in.check((long) name.length() + value.length() <= LONGEST_FIELD, "a hash field is too large");
    in.check(hash.put(name, value, expireAt, limits), "a hash has a duplicate field");
  }

  /** Redis puts a field's expiry before it, counted from a base; Valkey puts it after. */
  private static HashValue readFields(int code, RdbInput in, int version, EncodingLimits limits)
      throws IOException {
    boolean expiryAfter = version == Format.VALKEY_VERSION && code == Format.VALKEY_TIMED_HASH;
    boolean expiryBefore = code != Format.HASH && !expiryAfter;
    long base = code == Format.TIMED_HASH ? in.readLong() - 1 : 0;
    HashValue hash = new HashValue();
    long count = in.readCount();
    hash.expect(count, limits);
    for (; count > 0; count--) {
      long expireAt = expiryBefore ? readExpiry(in, base) : Value.NEVER;
      Bytes name = in.readElement();
      Bytes value = in.readElement();
      if (expiryAfter) {
        expireAt = readValkeyExpiry(in);
      }
      put(hash, name, value, expireAt, in, limits);
    }
    return hash;
  }

  private static long readExpiry(RdbInput in, long base) throws IOException {
    long offset = in.readCount();
    if (offset == 0) {
      return Value.NEVER;
    }
    long expireAt = base + offset;
    in.check(
        expireAt >= 0 && expireAt <= HashField.MAX_EXPIRY, "a hash field has an invalid expiry");
    return expireAt;
  }

  /** Valkey allows times past the year 10,000, which are brought back to the latest that fits. */
  private static long readValkeyExpiry(RdbInput in) throws IOException {
    long expireAt = in.readLong();
    in.check(expireAt >= -1, "a hash field has an invalid expiry");
    return expireAt == -1 ? Value.NEVER : Math.min(expireAt, HashField.MAX_EXPIRY);
  }

  @Override
  public int code(HashValue hash, int version) {
    if (version >= Format.LISTPACK_VERSION
        && hash.packing() != null
        && ListPack.isPortable(hash.packed())) {
      return Format.HASH_LISTPACK;
    }
    if (version == Format.VALKEY_VERSION) {
      return hash.nextElementExpiry() == Value.NEVER ? Format.HASH : Format.VALKEY_TIMED_HASH;
    }
    Bytes timed = hash.timedListPack();
    if (version >= Format.FIELD_EXPIRY_VERSION && timed != null && ListPack.isPortable(timed)) {
      return Format.TIMED_HASH_LISTPACK;
    }
    return hash.nextElementExpiry() == Value.NEVER ? Format.HASH : Format.TIMED_HASH;
  }

  @Override
  public void write(int code, HashValue hash, RdbOutput out) throws IOException {
    switch (code) {
      case Format.HASH_LISTPACK -> out.writeString(hash.packed());
      case Format.TIMED_HASH_LISTPACK -> {
        out.writeLong(hash.nextElementExpiry() == Value.NEVER ? 0 : hash.nextElementExpiry());
        out.writeString(Objects.requireNonNull(hash.timedListPack()));
      }
      case Format.VALKEY_TIMED_HASH -> {
        out.writeNumber(hash.size());
        for (HashField field : hash) {
          out.writeString(field.name());
          out.writeString(field.value());
          out.writeLong(field.expireAt() == Value.NEVER ? -1 : field.expireAt());
        }
      }
      default -> writeFields(hash, out);
    }
  }

  private static void writeFields(HashValue hash, RdbOutput out) throws IOException {
    long earliest = hash.nextElementExpiry();
    if (earliest != Value.NEVER) {
      out.writeLong(earliest);
    }
    out.writeNumber(hash.size());
    for (HashField field : hash) {
      if (earliest != Value.NEVER) {
        out.writeNumber(field.expireAt() == Value.NEVER ? 0 : field.expireAt() - earliest + 1);
      }
      out.writeString(field.name());
      out.writeString(field.value());
    }
  }

  @Override
  public int minimumVersion(HashValue hash) {
    return hash.nextElementExpiry() == Value.NEVER
        ? RdbWriter.OLDEST_VERSION
        : Format.FIELD_EXPIRY_VERSION;
  }

  @Override
  public Loss loss() {
    return new Loss("field-ttls", "the field TTLs of the hash", "the field expiries of the hash");
  }

  @Override
  public HashValue downgraded(HashValue hash, int version) {
    HashValue lasting = new HashValue();
    hash.forEach(field -> lasting.put(field.name(), field.value(), EncodingLimits.DEFAULTS));
    return lasting;
  }
}
