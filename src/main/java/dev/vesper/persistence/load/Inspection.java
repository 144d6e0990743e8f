package dev.vesper.persistence.load;

import dev.vesper.command.CommandException;
import dev.vesper.config.Config;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.memory.Account;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Meter;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.memory.Use;
import dev.vesper.rdb.RdbReader;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.rdb.ValueFormats;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Reads an RDB file to its end and keeps none of its keys, to learn whether it would load. */
public final class Inspection {
  private static final int MOST_FACTS = 64;

  private Inspection() {}

  /** Blocks. Adds the file's auxiliary fields to the facts. */
  public static void run(
      Path path, Config config, ValueFormats formats, Ledger ledger, Map<String, String> facts)
      throws IOException {
    Account account = ledger.open(Use.LOADING);
    try (DataFile file =
        new DataFile(path, Source.MASTER, config, formats, withoutRelief(account))) {
      while (file.next(0, 0) instanceof Delivery.Records part) {
        account.set(0);
        for (RdbRecord record : part.records()) {
          record.release();
          if (record instanceof RdbRecord.Aux aux && facts.size() < MOST_FACTS) {
            facts.put(CommandException.clip(aux.name()), CommandException.clip(aux.value()));
          }
        }
      }
    } catch (OverBudgetException besideTheOldData) {
      account.set(0);
      checkWithoutValues(path, config);
    } finally {
      account.close();
    }
  }

  /** A large key may fit only once the old data is gone. */
  private static void checkWithoutValues(Path path, Config config) throws IOException {
    if (config.get(PersistenceSettings.RDBCHECKSUM)) {
      try (InputStream in = Files.newInputStream(path)) {
        RdbReader.verifyChecksum(in, Files.size(path));
      }
    }
  }

  /** This is not the storage thread, and clients are not to suffer for a mere look. */
  private static Meter withoutRelief(Account account) {
    return new Meter() {
      @Override
      public boolean tryReserve(long bytes) {
        return bytes < account.budget().room() / 2 && account.tryReserve(bytes);
      }

      @Override
      public void charge(long bytes) {
        account.charge(bytes);
      }
    };
  }
}
