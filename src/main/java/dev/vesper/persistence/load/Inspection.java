package dev.vesper.persistence.load;

import dev.vesper.command.CommandException;
import dev.vesper.config.Config;
import dev.vesper.rdb.RdbRecord;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** Reads an RDB file to its end and keeps none of its keys, to learn whether it would load. */
public final class Inspection {
  private static final int MOST_FACTS = 64;

  private Inspection() {}

  /** Blocks. Adds the file's auxiliary fields to the facts. */
  public static void run(Path path, Config config, Map<String, String> facts) throws IOException {
    try (DataFile file = new DataFile(path, Source.MASTER, config)) {
      while (file.next(0, 0) instanceof Delivery.Records part) {
        for (RdbRecord record : part.records()) {
          if (record instanceof RdbRecord.Aux aux && facts.size() < MOST_FACTS) {
            facts.put(CommandException.clip(aux.name()), CommandException.clip(aux.value()));
          }
        }
      }
    }
  }
}
