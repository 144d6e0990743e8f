package dev.vesper.storage;

import dev.vesper.command.CommandTable;
import dev.vesper.command.connection.ConnectionCommands;
import dev.vesper.command.key.KeyCommands;
import dev.vesper.command.pubsub.PubSubCommands;
import dev.vesper.command.server.ServerCommands;
import dev.vesper.command.string.StringCommands;
import dev.vesper.command.transaction.TransactionCommands;

/** The families of commands that need nothing but the engine. */
public final class Families {
  private Families() {}

  public static void register(CommandTable table) {
    ConnectionCommands.register(table);
    KeyCommands.register(table);
    PubSubCommands.register(table);
    ServerCommands.register(table);
    StringCommands.register(table);
    TransactionCommands.register(table);
  }
}
