package dev.vesper.cli.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.DataTypes;
import dev.vesper.rdb.RdbRecord;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code vesper rdb export}. */
@Command(
    name = "export",
    description = "Writes the keys as JSON Lines, or as commands for redis-cli --pipe.")
final class Export extends Tool {
  enum Format {
    JSON,
    RESP
  }

  @Option(names = "--format", paramLabel = "json|resp", description = "The default is json.")
  Format format = Format.JSON;

  @Mixin KeyFilter filter = new KeyFilter();

  @Option(
      names = "--include-expired",
      description = "Also keys and hash fields whose time has passed.")
  boolean includeExpired;

  @Option(
      names = "--skip-module-keys",
      description = "Leave out the keys of modules instead of stopping.")
  boolean skipModuleKeys;

  @Override
  int run(DataTypes types, Console console) throws IOException {
    long now = console.clock().millis();
    try (Dump dump = new Dump(file, types, console.whileWriting());
        ExportFormat out =
            format == Format.JSON
                ? new JsonLines(types, console.out())
                : new RespCommands(types, console.out(), RespCommands.LARGEST_RESTORED)) {
      for (RdbRecord record = dump.next(); record != null; record = dump.next()) {
        if (record instanceof RdbRecord.Entry entry) {
          if (filter.takes(entry) && (includeExpired || Expired.survives(entry, now))) {
            out.key(entry);
          }
        } else if (record instanceof RdbRecord.FunctionLibrary library && filter.takesAll()) {
          out.library(library.code());
        } else if (record instanceof RdbRecord.ModuleAux aux && filter.takesAll()) {
          for (List<Bytes> words : aux.commands()) {
            out.definition(words);
          }
        } else if (record instanceof RdbRecord.Skipped skipped) {
          if (skipped.kind() == RdbRecord.Skipped.Kind.MODULE_KEY && !skipModuleKeys) {
            throw new LossException(
                "cannot export " + skipped.subject() + "; --skip-module-keys exports the others");
          }
          console.warn(skipped.warning());
        }
      }
      String rest = dump.describeRest();
      if (rest != null) {
        console.warn("skipped " + rest);
      }
    }
    return 0;
  }
}
