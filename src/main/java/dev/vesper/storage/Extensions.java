package dev.vesper.storage;

import dev.vesper.admin.connection.ConnectionCommands;
import dev.vesper.admin.server.ServerCommands;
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
import dev.vesper.engine.Server;
import dev.vesper.script.Scripting;

/** The families of commands that need nothing but the engine. */
public final class Extensions {
  private Extensions() {}

  public static void register(Server server) {
    CommandTable table = server.commands();
    ConnectionCommands.register(table);
    KeyCommands.register(table);
    GeoCommands.register(table);
    HyperLogLogCommands.register(table);
    BitmapCommands.register(table);
    SortCommand.register(table);
    StreamCommands.register(table);
    SortedSetCommands.register(table);
    HashCommands.register(table);
    MemberCommands.register(table);
    ListCommands.register(table);
    PubSubCommands.register(table);
    ServerCommands.register(table);
    StringCommands.register(table);
    TransactionCommands.register(table);
    Scripting.register(server);
  }
}
