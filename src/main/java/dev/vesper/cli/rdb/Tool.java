package dev.vesper.cli.rdb;

import dev.vesper.command.DataTypes;
import java.io.IOException;
import picocli.CommandLine.Parameters;

/** One subcommand. Picocli fills in its fields. */
abstract class Tool {
  /** The file is damaged, or going on would lose data. */
  static final int REFUSED = 1;

  /** The arguments are wrong, or a file cannot be read or written. */
  static final int FAILED = 2;

  @Parameters(
      index = "0",
      paramLabel = "FILE",
      description = "An RDB file, or - for standard input.")
  String file = "";

  /** Returns the exit status. */
  abstract int run(DataTypes types, Console console) throws IOException;
}
