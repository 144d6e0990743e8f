package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.set.SetValue;
import dev.vesper.type.string.StringValue;
import dev.vesper.type.zset.SortedSetValue;
import java.io.IOException;

/** Reads a value in any of its stored forms, into the encoding that the limits ask for. */
final class ValueReader {
  private static final int NOT_A_NUMBER = 253;
  private static final int PLUS_INFINITY = 254;
  private static final int MINUS_INFINITY = 255;

  /** A name and its value share one array. */
  private static final int LONGEST_FIELD = Integer.MAX_VALUE - 32;

  private final RdbInput in;
  private final int version;
  private final EncodingLimits limits;

  ValueReader(RdbInput in, int version, EncodingLimits limits) {
    this.in = in;
    this.version = version;
    this.limits = limits;
  }

  /** Refuses a byte that is not a type of this version, before what follows it is misread. */
  void checkType(int type) throws RdbException {

    if (type > Format.lastType(version) || (type > Format.MODULE && type < Format.HASH_ZIPMAP)) {
      throw in.fault(Format.unsupported(type, version));
    }
  }

  /** The value, which may be void. A string points into the input. */
  Value read(int type) throws IOException {
    if (type == Format.STRING) {
      return StringValue.of(in.readString());
    }
    try {
      return readCollection(type);
    } catch (MalformedValueException e) {
      throw in.fault(String.valueOf(e.getMessage()));
    }
  }

  private Value readCollection(int type) throws IOException, MalformedValueException {
    return switch (type) {
      case Format.LIST, Format.LIST_ZIPLIST, Format.LIST_OF_ZIPLISTS, Format.LIST_OF_LISTPACKS ->
          readList(type);
      case Format.SET -> readSet();
      case Format.SET_INTSET -> SetValue.ofIntSet(in.readElement(), limits);
      case Format.SET_LISTPACK -> SetValue.of(readListPack(), limits);
      case Format.ZSET, Format.ZSET_TEXT_SCORES -> readSortedSet(type);
      case Format.ZSET_ZIPLIST -> SortedSetValue.of(readZipList(), limits);
      case Format.ZSET_LISTPACK -> SortedSetValue.of(readListPack(), limits);
      case Format.HASH, Format.TIMED_HASH, Format.TIMED_HASH_DRAFT -> readHash(type);
      case Format.HASH_ZIPMAP ->
          HashValue.of(LegacyPacks.fromZipMap(in.readElement()), false, limits);
      case Format.HASH_ZIPLIST -> HashValue.of(readZipList(), false, limits);
      case Format.HASH_LISTPACK -> HashValue.of(readListPack(), false, limits);
      case Format.TIMED_HASH_LISTPACK_DRAFT -> HashValue.of(readListPack(), true, limits);
      case Format.TIMED_HASH_LISTPACK -> {
        in.readLong(); // The earliest expiry, which the listpack tells too.
        yield HashValue.of(readListPack(), true, limits);
      }
      case Format.STREAM_1, Format.STREAM_2, Format.STREAM_3, Format.STREAM_4, Format.STREAM_5 ->
          StreamFormat.read(in, type);
      case Format.MODULE, Format.MODULE_UNFRAMED ->
          throw in.fault("the value belongs to the module " + ModuleData.readName(in));
      default -> throw in.fault(Format.unsupported(type, version));
    };
  }

  private ListPack readListPack() throws IOException, MalformedValueException {
    return ListPack.parse(in.readString());
  }

  private ListPack readZipList() throws IOException, MalformedValueException {
    return LegacyPacks.fromZipList(in.readElement());
  }

  private ListValue readList(int type) throws IOException, MalformedValueException {
    ListValue list = new ListValue();
    for (long parts = type == Format.LIST_ZIPLIST ? 1 : in.readCount(); parts > 0; parts--) {
      if (type == Format.LIST_ZIPLIST || type == Format.LIST_OF_ZIPLISTS) {
        list.pushAll(readZipList(), limits);
      } else if (type == Format.LIST_OF_LISTPACKS && readIsPackedNode()) {
        list.pushAll(readListPack(), limits);
      } else {
        list.push(ListValue.End.TAIL, in.readElement(), limits);
      }
    }
    return list;
  }

  private boolean readIsPackedNode() throws IOException {
    long kind = in.readNumber();
    in.check(
        kind == Format.NODE_OF_LISTPACK || kind == Format.NODE_OF_ONE_ELEMENT,
        "a list has an unknown kind of node");
    return kind == Format.NODE_OF_LISTPACK;
  }

  private SetValue readSet() throws IOException {
    SetValue set = new SetValue();
    long count = in.readCount();
    set.expect(count, limits);
    for (; count > 0; count--) {
      in.check(set.add(in.readElement(), limits), "a set has a duplicate member");
    }
    return set;
  }

  private SortedSetValue readSortedSet(int type) throws IOException {
    SortedSetValue set = new SortedSetValue();
    long count = in.readCount();
    set.expect(count, limits);
    for (; count > 0; count--) {
      Bytes member = in.readElement();
      double score = type == Format.ZSET ? Double.longBitsToDouble(in.readLong()) : readTextScore();
      in.check(!Double.isNaN(score), "a sorted set has a score that is not a number");
      in.check(Double.isNaN(set.put(member, score, limits)), "a sorted set has a duplicate member");
    }
    return set;
  }

  private double readTextScore() throws IOException {
    int length = in.readByte();
    return switch (length) {
      case NOT_A_NUMBER -> Double.NaN;
      case PLUS_INFINITY -> Double.POSITIVE_INFINITY;
      case MINUS_INFINITY -> Double.NEGATIVE_INFINITY;
      default -> Doubles.parseLenient(in.readBytes(length));
    };
  }

  /** Redis puts a field's expiry before it, counted from a base; Valkey puts it after. */
  private HashValue readHash(int type) throws IOException {
    boolean expiryAfter = version == Format.VALKEY_VERSION && type == Format.VALKEY_TIMED_HASH;
    boolean expiryBefore = type != Format.HASH && !expiryAfter;
    long base = type == Format.TIMED_HASH ? in.readLong() - 1 : 0;
    HashValue hash = new HashValue();
    long count = in.readCount();
    hash.expect(count, limits);
    for (; count > 0; count--) {
      long expireAt = expiryBefore ? readExpiry(base) : Value.NEVER;
      Bytes name = in.readElement();
      Bytes value = in.readElement();
      in.check((long) name.length() + value.length() <= LONGEST_FIELD, "a hash field is too large");
      if (expiryAfter) {
        expireAt = readValkeyExpiry();
      }
      in.check(hash.put(name, value, expireAt, limits), "a hash has a duplicate field");
    }
    return hash;
  }

  private long readExpiry(long base) throws IOException {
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
  private long readValkeyExpiry() throws IOException {
    long expireAt = in.readLong();
    in.check(expireAt >= -1, "a hash field has an invalid expiry");
    return expireAt == -1 ? Value.NEVER : Math.min(expireAt, HashField.MAX_EXPIRY);
  }
}
