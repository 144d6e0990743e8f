package dev.vesper.command.zset;

import dev.vesper.bytes.Doubles;
import dev.vesper.command.DataType;
import dev.vesper.command.Rebuild;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.ValueType;
import dev.vesper.type.zset.Ranks;
import dev.vesper.type.zset.ScoredMember;
import dev.vesper.type.zset.SortedSetValue;
import java.io.IOException;
import java.util.List;

/** The declaration of sorted sets. */
public final class SortedSetType implements DataType<SortedSetValue> {
  private final SortedSetFormat format = new SortedSetFormat();

  @Override
  public ValueType type() {
    return SortedSetValue.TYPE;
  }

  @Override
  public ValueFormat<SortedSetValue> format() {
    return format;
  }

  @Override
  public long elements(SortedSetValue set) {
    return set.size();
  }

  @Override
  public void rebuild(SortedSetValue set, Rebuild steps) {
    steps.inBatches("ZADD", set, each -> List.of(Doubles.format(each.score()), each.member()));
  }

  @Override
  public void export(SortedSetValue set, JsonOutput out) throws IOException {
    out.objects(set.range(new Ranks(0, set.size()), false), each -> export(each, out));
  }

  private static void export(ScoredMember element, JsonOutput out) throws IOException {
    out.field("member", element.member());
    out.json().writeFieldName("score");
    String digits = Doubles.format(element.score()).toString();
    if (Double.isInfinite(element.score())) {
      out.json().writeString(digits);
    } else {
      out.json().writeNumber(digits);
    }
  }
}
