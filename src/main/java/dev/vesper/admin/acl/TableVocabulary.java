package dev.vesper.admin.acl;

import dev.vesper.acl.Vocabulary;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.config.Config;
import dev.vesper.config.settings.AccessSettings;
import java.util.Locale;

/** The command table's names, for rules to use. */
record TableVocabulary(CommandTable table, Config config) implements Vocabulary {

  static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public boolean isCommand(String name) {
    return table.named(Bytes.of(name)) != null;
  }

  @Override
  public boolean hasSubcommands(String name) {
    Command command = table.named(Bytes.of(name));
    // Redis's DEBUG has only first arguments, and many that this server lacks.
    return command != null && !command.subcommands().isEmpty() && !command.has(Flag.PROTECTED);
  }

  @Override
  public boolean isCategory(String name) {
    return Category.named(name) != null;
  }

  @Override
  public boolean opensChannels() {
    return config.get(AccessSettings.ACL_PUBSUB_DEFAULT).equals("allchannels");
  }
}
