package dev.vesper.cli.rdb;

import dev.vesper.command.DataTypes;
import dev.vesper.rdb.RdbException;
import dev.vesper.rdb.RdbReader;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;

/** {@code vesper rdb check}. */
@Command(name = "check", description = "Reads a whole file, and describes it or its damage.")
final class Check extends Tool {
  /** Of metadata, of warnings and of databases, each. */
  private static final int MOST_LINES = 100;

  private final StringBuilder text = new StringBuilder();
  private final Map<ValueType, Long> byType = new LinkedHashMap<>();
  private final Map<Integer, Long> byDatabase = new TreeMap<>();
  private long keys;
  private long expiring;
  private long expired;
  private long functions;
  private long moduleKeys;
  private long facts;
  private long warnings;

  @Override
  int run(DataTypes types, Console console) throws IOException {
    int status = 0;
    types.valueTypes().forEach(type -> byType.put(type, 0L));
    try (Dump dump = new Dump(file, types, console)) {
      read(dump, console.clock().millis());
    } catch (RdbException e) {
      line("Keys read", Text.count(keys));
      line("Result", "FAILED at offset " + e.offset() + ": " + Text.plain(e.reason()));
      status = REFUSED;
    }
    console.print(text);
    return status;
  }

  private void read(Dump dump, long now) throws IOException {
    RdbReader reader = dump.reader();
    line("RDB version", reader.version() + (reader.isValkey() ? " (Valkey)" : ""));
    for (RdbRecord record = dump.next(); record != null; record = dump.next()) {
      if (record instanceof RdbRecord.Entry entry) {
        count(entry, now);
      } else if (record instanceof RdbRecord.FunctionLibrary) {
        functions++;
      } else if (record instanceof RdbRecord.ModuleAux aux && facts++ < MOST_LINES) {
        line("Module data", aux.format().name() + ", " + aux.commands().size() + " definitions");
      } else if (record instanceof RdbRecord.Aux aux && facts++ < MOST_LINES) {
        line("Metadata", Text.quoted(aux.name(), 40) + " = " + Text.quoted(aux.value(), 60));
      } else if (record instanceof RdbRecord.Skipped skipped) {
        moduleKeys += skipped.kind() == RdbRecord.Skipped.Kind.MODULE_KEY ? 1 : 0;
        if (warnings++ < MOST_LINES) {
          line("Warning", skipped.warning());
        }
      }
    }
    String rest = dump.describeRest();
    if (rest != null) {
      line("Warning", "skipped " + rest);
    }
    summarize();
    line("Size", Text.count(reader.offset()) + " bytes");
    line(
        "Checksum",
        reader.checksum() == 0
            ? "none in the file"
            : String.format("%016x, correct", reader.checksum()));
    line("Result", "OK");
  }

  private void count(RdbRecord.Entry entry, long now) {
    keys++;
    expiring += entry.expireAt() == Value.NEVER ? 0 : 1;
    expired += entry.expireAt() < now ? 1 : 0;
    byType.merge(entry.value().type(), 1L, Long::sum);
    if (byDatabase.size() < MOST_LINES || byDatabase.containsKey(entry.db())) {
      byDatabase.merge(entry.db(), 1L, Long::sum);
    }
  }

  private void summarize() {
    line(
        "Keys",
        Text.count(keys)
            + " ("
            + Text.count(expiring)
            + " with a TTL, "
            + Text.count(expired)
            + " already expired)");
    byType.values().removeIf(count -> count == 0);
    byType.forEach((type, count) -> line("  " + type.label(), Text.count(count)));
    byDatabase.forEach((db, count) -> line("  in db " + db, Text.count(count)));
    long elsewhere = keys - byDatabase.values().stream().mapToLong(Long::longValue).sum();
    if (elsewhere > 0) {
      line("  in others", Text.count(elsewhere));
    }
    if (moduleKeys > 0) {
      line(
          "Module keys",
          Text.count(moduleKeys) + " (Vesper loads the rest with rdb-skip-module-keys yes)");
    }
    line("Libraries", Text.count(functions));
  }

  private void line(String label, String value) {
    text.append(String.format("%-12s %s\n", label, value));
  }
}
