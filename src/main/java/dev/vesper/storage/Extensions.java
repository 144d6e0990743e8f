package dev.vesper.storage;

import dev.vesper.command.DataTypes;
import dev.vesper.command.Extension;
import dev.vesper.command.array.ArrayCommands;
import dev.vesper.command.array.ArrayType;
import dev.vesper.command.bitmap.BitmapCommands;
import dev.vesper.command.geo.GeoCommands;
import dev.vesper.command.hash.HashCommands;
import dev.vesper.command.hash.HashType;
import dev.vesper.command.hyperloglog.HyperLogLogCommands;
import dev.vesper.command.list.ListCommands;
import dev.vesper.command.list.ListType;
import dev.vesper.command.set.MemberCommands;
import dev.vesper.command.set.SetType;
import dev.vesper.command.stream.StreamCommands;
import dev.vesper.command.stream.StreamType;
import dev.vesper.command.string.StringCommands;
import dev.vesper.command.string.StringType;
import dev.vesper.command.zset.SortedSetCommands;
import dev.vesper.command.zset.SortedSetType;
import dev.vesper.config.Settings;
import dev.vesper.config.settings.BuiltInSettings;
import dev.vesper.json.JsonExtension;
import dev.vesper.search.SearchExtension;
import dev.vesper.sketch.bloom.BloomExtension;
import dev.vesper.sketch.countmin.CountMinExtension;
import dev.vesper.sketch.cuckoo.CuckooExtension;
import dev.vesper.sketch.tdigest.TDigestExtension;
import dev.vesper.sketch.topk.TopKExtension;
import java.util.List;
import java.util.stream.Stream;

/** The extensions that a server or a tool has. */
public record Extensions(List<Extension> all) {
  public Extensions {
    all = List.copyOf(all);
  }

  public static Extensions builtIn() {
    return new Extensions(
        List.of(
            Extension.of(StringCommands::register, new StringType()),
            Extension.of(ListCommands::register, new ListType()),
            Extension.of(MemberCommands::register, new SetType()),
            Extension.of(SortedSetCommands::register, new SortedSetType()),
            Extension.of(HashCommands::register, new HashType()),
            Extension.of(StreamCommands::register, new StreamType()),
            Extension.of(ArrayCommands::register, new ArrayType()),
            Extension.of(BitmapCommands::register),
            Extension.of(HyperLogLogCommands::register),
            Extension.of(GeoCommands::register),
            new JsonExtension(),
            new BloomExtension(),
            new CuckooExtension(),
            new CountMinExtension(),
            new TopKExtension(),
            new TDigestExtension(),
            new SearchExtension()));
  }

  public Extensions with(Extension another) {
    return new Extensions(Stream.concat(all.stream(), Stream.of(another)).toList());
  }

  public DataTypes types() {
    return new DataTypes(all.stream().flatMap(each -> each.types().stream()).toList());
  }

  /** The server's own, and then the extensions'. */
  public Settings settings() {
    return BuiltInSettings.all()
        .with(all.stream().flatMap(each -> each.settings().stream()).toList());
  }
}
