package dev.vesper.cli.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.DataTypes;
import dev.vesper.rdb.Format;
import dev.vesper.rdb.ModuleFormat;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.rdb.ValueFormats;
import dev.vesper.rdb.VersionTooOldException;
import dev.vesper.type.Value;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vesper rdb convert}. */
@Command(
    name = "convert",
    description = "Rewrites a file in another RDB version, for Valkey or an older Redis.")
final class Convert extends Tool {
  @Parameters(
      index = "1",
      paramLabel = "OUT",
      description = "The file to write, or - for standard output.")
  String output = "";

  @Option(
      names = "--rdb-version",
      paramLabel = "N",
      required = true,
      description =
          "9 for Redis 5 and 6, 10 for Redis 7.0, 11 for Redis 7.2 and Valkey, 12 for Redis 7.4 to 8.4, 13 for 8.6, 14 for 8.8, 15 for 8.10, 80 for Valkey 9.")
  int version;

  @Option(
      names = "--drop",
      paramLabel = "WHAT",
      split = ",",
      description =
          "What to drop if the version cannot hold it, instead of stopping: ${bundle:losses}.")
  Set<Loss> allowed = new HashSet<>();

  @Option(
      names = "--without-modules",
      description = "Leaves out JSON, sketches and indexes, for a server that lacks those modules.")
  boolean withoutModules;

  private long leftOut;
  private final Map<Loss, Long> dropped = new HashMap<>();
  private final Map<Loss, String> firstDropped = new HashMap<>();

  @Override
  int run(DataTypes types, Console console) throws IOException {
    if (version < RdbWriter.OLDEST_VERSION || Format.level(version) > Format.TEMPLATE_VERSION) {
      console.warn(
          "--rdb-version is from "
              + RdbWriter.OLDEST_VERSION
              + " to "
              + Format.TEMPLATE_VERSION
              + ", or "
              + Format.VALKEY_VERSION
              + ", not "
              + version);
      return FAILED;
    }
    if (output.equals(Dump.STANDARD_STREAM) && console.outIsTerminal()) {
      console.warn("not writing an RDB file to a terminal");
      return FAILED;
    }
    try (Dump dump = new Dump(file, types, console)) {
      Output.write(
          output,
          file,
          console,
          out ->
              copy(
                  dump,
                  types.formats(),
                  new RdbWriter(out, types.formats(), new RdbWriter.Options(version, true, true)),
                  console.clock().millis()));
    }
    for (Loss loss : Loss.all(types)) {
      long count = dropped.getOrDefault(loss, 0L);
      if (count > 0) {
        console.warn(
            "dropped "
                + firstDropped.get(loss)
                + (count == 1 ? "" : ", and " + Text.count(count - 1) + " more like it"));
      }
    }
    if (leftOut > 0) {
      console.warn("left out the modules' keys and definitions: " + Text.count(leftOut));
    }
    return 0;
  }

  private void copy(Dump dump, ValueFormats formats, RdbWriter writer, long now)
      throws IOException {
    for (RdbRecord record = dump.next(); record != null; record = dump.next()) {
      if (withoutModules && isOfAModule(record, formats)) {
        leftOut++;
      } else if (record instanceof RdbRecord.Entry entry) {
        copy(entry, formats.of(entry.value()), writer, now);
      } else if (record instanceof RdbRecord.SizeHint hint) {
        writer.sizeHint(hint.db(), hint.keys(), 0);
      } else if (record instanceof RdbRecord.Aux aux) {
        // With a place in the master's history, a replica would never fetch what was dropped.
        if ((allowed.isEmpty() && !withoutModules) || !aux.name().startsWith(Bytes.of("repl-"))) {
          writer.aux(aux.name(), aux.value());
        }
      } else if (record instanceof RdbRecord.FunctionLibrary library) {
        copy(library, writer);
      } else if (record instanceof RdbRecord.ModuleAux aux) {
        writer.moduleAux(aux);
      } else if (record instanceof RdbRecord.Skipped skipped
          && skipped.kind() != RdbRecord.Skipped.Kind.EMPTY_KEY) {
        lose(Loss.MODULES, skipped.subject(), "");
      }
    }
    String rest = dump.describeRest();
    if (rest != null) {
      lose(Loss.TRAILING_DATA, rest, "");
    }
    writer.finish();
  }

  private void copy(RdbRecord.FunctionLibrary library, RdbWriter writer) throws IOException {
    try {
      writer.function(library.code());
    } catch (VersionTooOldException e) {
      lose(
          Loss.FUNCTIONS,
          "the function library " + Text.quoted(library.code(), 40),
          keptBy(RdbWriter.PORTABLE_VERSION));
    }
  }

  private void copy(RdbRecord.Entry entry, ValueFormat<Value> format, RdbWriter writer, long now)
      throws IOException {
    Value value = entry.value();
    int level = Format.level(version);
    if (format.exactVersion(value) > level) {
      // What has expired is no loss, and must not come back for want of its TTL.
      if (!Expired.survives(entry, now)) {
        return;
      }
      int needed = format.exactVersion(value);
      if (needed > level) {
        String key = Text.quoted(entry.key(), 100) + " in database " + entry.db();
        List<ValueFormat.Loss> losses = format.losses(value, version);
        if (losses.isEmpty()) {
          throw new LossException(
              "the " + value.type() + " " + key + " needs --rdb-version " + needed);
        }
        for (ValueFormat.Loss loss : losses) {
          lose(new Loss(loss.option()), loss.subject() + " " + key, keptBy(needed));
        }
      }
    }
    Value older = format.minimumVersion(value) > level ? format.downgraded(value, version) : null;
    try {
      if (older != null && older.isVoid()) {
        return;
      }
      writer.entry(
          entry.db(),
          entry.key(),
          older == null ? value : older,
          entry.expireAt(),
          entry.idleSeconds(),
          entry.frequency());
    } finally {
      if (older != null) {
        older.release();
      }
    }
  }

  private static boolean isOfAModule(RdbRecord record, ValueFormats formats) {
    return record instanceof RdbRecord.ModuleAux
        || (record instanceof RdbRecord.Entry entry
            && formats.of(entry.value()) instanceof ModuleFormat<?>);
  }

  private static String keptBy(int needed) {
    return "--rdb-version " + needed + " or ";
  }

  private void lose(Loss loss, String what, String alternative) throws LossException {
    if (!allowed.contains(loss) && !allowed.contains(Loss.ALL)) {
      throw new LossException(
          "stopped rather than lose " + what + "; go on with " + alternative + "--drop " + loss);
    }
    dropped.merge(loss, 1L, Long::sum);
    firstDropped.putIfAbsent(loss, what);
  }
}
