package dev.vesper.persistence;

import static dev.vesper.config.settings.PersistenceSettings.APPENDONLY;
import static dev.vesper.config.settings.PersistenceSettings.SAVE;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import java.util.List;

/** A gateway's empty keyspace must never replace a file that it finds in its directory. */
final class NoFiles {
  private static final String REFUSAL = "a gateway holds no data";
  private static final List<String> COMMANDS =
      List.of("save", "bgsave", "bgrewriteaof", "debug|reload", "debug|loadaof", "sync", "psync");

  private NoFiles() {}

  /** Turns snapshots and the log off, and refuses whatever would write either. */
  static void enforce(Config config, CommandTable commands) {
    config.derive(SAVE, List.of());
    config.derive(APPENDONLY, false);
    Runnable check =
        () -> {
          if (config.get(APPENDONLY) || !config.get(SAVE).isEmpty()) {
            throw new ConfigException(REFUSAL);
          }
        };
    config.onChange(SAVE, check);
    config.onChange(APPENDONLY, check);
    COMMANDS.forEach(name -> commands.override(name, NoFiles::refuse));
  }

  private static void refuse(Call call) {
    throw CommandException.error(REFUSAL);
  }
}
