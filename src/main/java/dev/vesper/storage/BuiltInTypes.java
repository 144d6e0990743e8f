package dev.vesper.storage;

import dev.vesper.command.DataTypes;
import dev.vesper.command.hash.HashType;
import dev.vesper.command.list.ListType;
import dev.vesper.command.set.SetType;
import dev.vesper.command.stream.StreamType;
import dev.vesper.command.string.StringType;
import dev.vesper.command.zset.SortedSetType;
import java.util.List;

/** The types that every server has. An extension adds its own with {@link DataTypes#with}. */
public final class BuiltInTypes {
  private BuiltInTypes() {}

  public static DataTypes all() {
    return new DataTypes(
        List.of(
            new StringType(),
            new ListType(),
            new SetType(),
            new SortedSetType(),
            new HashType(),
            new StreamType()));
  }
}
