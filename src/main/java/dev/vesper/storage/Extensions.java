package dev.vesper.storage;

import dev.vesper.command.CommandTable;
import dev.vesper.command.bitmap.BitmapCommands;
import dev.vesper.command.geo.GeoCommands;
import dev.vesper.command.hash.HashCommands;
import dev.vesper.command.hyperloglog.HyperLogLogCommands;
import dev.vesper.command.key.KeyCommands;
import dev.vesper.command.list.ListCommands;
import dev.vesper.command.pubsub.PubSubCommands;
import dev.vesper.command.set.MemberCommands;
import dev.vesper.command.sort.SortCommand;
import dev.vesper.command.stream.StreamCommands;
import dev.vesper.command.string.StringCommands;
import dev.vesper.command.transaction.TransactionCommands;
import dev.vesper.command.zset.SortedSetCommands;
import dev.vesper.engine.Engine;

/** The families of commands that need nothing but the engine. */
public final class Extensions {
  private Extensions() {}

  static void register(Engine engine) {
    CommandTable table = engine.commands();
    KeyCommands.register(table, engine.keyspace(), engine.shard().strays());
    GeoCommands.register(table);
    HyperLogLogCommands.register(table);
    BitmapCommands.register(table);
    SortCommand.register(table, engine.authorizer()::readsAllKeys);
    StreamCommands.register(table);
    SortedSetCommands.register(table);
    HashCommands.register(table);
    MemberCommands.register(table);
    ListCommands.register(table);
    new PubSubCommands(engine.pubSub()).register(table);
    StringCommands.register(table);
    new TransactionCommands(table, engine.nested(), engine.shard().watches(), engine.keyspace())
        .register();
  }
}
