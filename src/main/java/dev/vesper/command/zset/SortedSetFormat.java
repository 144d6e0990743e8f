package dev.vesper.command.zset;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.rdb.Format;
import dev.vesper.rdb.RdbInput;
import dev.vesper.rdb.RdbOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.zset.Ranks;
import dev.vesper.type.zset.ScoredMember;
import dev.vesper.type.zset.SortedSetValue;
import java.io.IOException;
import java.util.Set;

/** A sorted set's stored forms: as it lies in memory, or else member by member. */
final class SortedSetFormat implements ValueFormat<SortedSetValue> {
  private static final int NOT_A_NUMBER = 253;
  private static final int PLUS_INFINITY = 254;
  private static final int MINUS_INFINITY = 255;

  @Override
  public Set<Integer> codes() {
    return Set.of(Format.ZSET, Format.ZSET_TEXT_SCORES, Format.ZSET_ZIPLIST, Format.ZSET_LISTPACK);
  }

  @Override
  public SortedSetValue read(int code, RdbInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    return switch (code) {
      case Format.ZSET_ZIPLIST -> SortedSetValue.of(in.readZipList(), limits);
      case Format.ZSET_LISTPACK -> SortedSetValue.of(in.readListPack(), limits);
      default -> readMembers(code, in, limits);
    };
  }

  private static SortedSetValue readMembers(int code, RdbInput in, EncodingLimits limits)
      throws IOException {
    SortedSetValue set = new SortedSetValue();
    long count = in.readCount();
    set.expect(count, limits);
    for (; count > 0; count--) {
      Bytes member = in.readElement();
      double score =
          code == Format.ZSET ? Double.longBitsToDouble(in.readLong()) : readTextScore(in);
      in.check(!Double.isNaN(score), "a sorted set has a score that is not a number");
      in.check(Double.isNaN(set.put(member, score, limits)), "a sorted set has a duplicate member");
    }
    return set;
  }

  private static double readTextScore(RdbInput in) throws IOException {
    int length = in.readByte();
    return switch (length) {
      case NOT_A_NUMBER -> Double.NaN;
      case PLUS_INFINITY -> Double.POSITIVE_INFINITY;
      case MINUS_INFINITY -> Double.NEGATIVE_INFINITY;
      default -> Doubles.parseLenient(in.readBytes(length));
    };
  }

  @Override
  public int code(SortedSetValue set, int version) {
    return version >= Format.LISTPACK_VERSION
            && set.packing() != null
            && ListPack.isPortable(set.packed())
        ? Format.ZSET_LISTPACK
        : Format.ZSET;
  }

  @Override
  public void write(int code, SortedSetValue set, RdbOutput out) throws IOException {
    if (code == Format.ZSET_LISTPACK) {
      out.writeString(set.packed());
      return;
    }
    // From the top down, the order in which Redis loads one fastest.
    out.writeNumber(set.size());
    for (ScoredMember element : set.range(new Ranks(0, set.size()), true)) {
      out.writeString(element.member());
      out.writeLong(Double.doubleToRawLongBits(element.score()));
    }
  }
}
