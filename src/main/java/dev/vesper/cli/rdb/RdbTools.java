package dev.vesper.cli.rdb;

import dev.vesper.command.DataTypes;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.rdb.RdbException;
import dev.vesper.type.ValueType;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.InvalidPathException;
import java.util.List;
import java.util.ListResourceBundle;
import java.util.ResourceBundle;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** Parses the arguments of {@code vesper rdb}, and turns each failure into a line and a status. */
@Command(
    name = "vesper rdb",
    description = "Tools for RDB files. They need no server.",
    subcommands = {Check.class, Export.class, Report.class, Convert.class},
    footer = {
      "",
      "Exit status: 0 done; 1 the file is damaged, or data would be lost;",
      "2 wrong arguments, or a file cannot be read or written."
    })
public final class RdbTools {
  /** What a shell reports for a program that SIGPIPE has ended. */
  private static final int CLOSED_PIPE = 141;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this text.")
  boolean help;

  private RdbTools() {}

  /** Runs a tool on the process's streams, and returns the exit status. */
  public static int run(DataTypes types, List<String> arguments) {
    return run(types, arguments, Console.ofProcess());
  }

  static int run(DataTypes types, List<String> arguments, Console console) {
    try {
      return parseAndRun(types, arguments, console);
    } catch (ParameterException e) {
      console.warn(
          e.getMessage()
              + ". See "
              + e.getCommandLine().getCommandSpec().qualifiedName()
              + " --help.");
      return Tool.FAILED;
    } catch (RdbException | LossException e) {
      console.warn(Disk.describe(e));
      return Tool.REFUSED;
    } catch (IOException | InvalidPathException e) {
      if ("Broken pipe".equals(e.getMessage())) {
        return CLOSED_PIPE;
      }
      console.warn(Disk.describe(e));
      return Tool.FAILED;
    } catch (OutOfMemoryError e) {
      console.warn("one key does not fit in the heap; raise it, as with VESPER_JAVA_OPTS=-Xmx8g");
      return Tool.FAILED;
    }
  }

  private static int parseAndRun(DataTypes types, List<String> arguments, Console console)
      throws IOException {
    CommandLine parser =
        new CommandLine(new RdbTools())
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .registerConverter(ValueType.class, name -> KeyFilter.typeNamed(types, name))
            .registerConverter(Loss.class, name -> Loss.named(types, name))
            .setResourceBundle(choices(types));
    ParseResult parsed = parser.parseArgs(arguments.toArray(String[]::new));
    StringWriter usage = new StringWriter();
    for (CommandLine each : parsed.asCommandLineList()) {
      if (each.isUsageHelpRequested()) {
        each.usage(new PrintWriter(usage), Help.Ansi.OFF);
        console.print(usage.toString());
        return 0;
      }
    }
    if (!parsed.hasSubcommand()) {
      parser.usage(console.err(), Help.Ansi.OFF);
      return Tool.FAILED;
    }
    return ((Tool) parsed.subcommand().commandSpec().userObject()).run(types, console);
  }

  /** The parts of the help that depend on the types. */
  private static ResourceBundle choices(DataTypes types) {
    return new ListResourceBundle() {
      @Override
      protected Object[][] getContents() {
        String losses = Loss.all(types).stream().map(Loss::name).collect(Collectors.joining(", "));
        return new Object[][] {{"types", KeyFilter.typeNames(types, "and")}, {"losses", losses}};
      }
    };
  }
}
