package dev.vesper.script;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NO_MANDATORY_KEYS;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.SKIP_MONITOR;
import static dev.vesper.command.Flag.STALE;
import static dev.vesper.command.KeyAccess.READS;
import static dev.vesper.command.KeyAccess.READS_AND_UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Info;
import dev.vesper.command.KeySpec;
import dev.vesper.engine.Server;
import java.util.function.Predicate;

/** Adds scripts and functions to a server. No Lua state exists until the first one needs it. */
public final class Scripting {
  private Scripting() {}

  public static void register(Server server) {
    Runner runner = new Runner(server);
    ScriptCache cache =
        new ScriptCache(server.statistics(), new CodeMemory(server.ledger()), runner);
    Libraries libraries = new Libraries(runner, server.ledger());
    server.setLibraries(libraries);
    server.setLoadedScripts(cache::keptBodies);
    CommandTable.Family family = server.commands().family("scripting", Category.SCRIPTING);
    new ScriptCommands(runner, cache).register(family);
    new FunctionCommands(runner, libraries).register(family);
    server
        .info()
        .add(
            Info.Section.MEMORY,
            fields ->
                fields
                    .add("used_memory_scripts_eval", cache.sourceBytes())
                    .add("number_of_cached_scripts", cache.size())
                    .add("number_of_functions", libraries.functionCount())
                    .add("number_of_libraries", libraries.all().size()));
  }

  /** Declares a command of the form {@code name what numkeys key... arg...}, and its _RO twin. */
  static void declareCall(
      CommandTable.Family family,
      String name,
      String what,
      Caller caller,
      Predicate<Bytes> mayWrite,
      String summary) {
    String syntax = " " + what + " numkeys [key [key ...]] [arg [arg ...]]";
    family
        .add(name + syntax, -3, NOSCRIPT, STALE, SKIP_MONITOR, NO_MANDATORY_KEYS)
        .keys(new KeySpec.Counted(2, READS_AND_UPDATES))
        .mayReplicateIf(args -> mayWrite.test(args[1]))
        .runs(call -> caller.run(call, false), summary + ".");
    family
        .add(name + "_ro" + syntax, -3, READONLY, NOSCRIPT, STALE, SKIP_MONITOR, NO_MANDATORY_KEYS)
        .keys(new KeySpec.Counted(2, READS))
        .runs(call -> caller.run(call, true), summary + " that only reads.");
  }

  /** The handler of both forms of a command. */
  @FunctionalInterface
  interface Caller {
    void run(Call call, boolean readOnly);
  }

  /** Checks the {@code numkeys} of a call. */
  static int keyCount(Call call, long count) {
    if (count > call.size() - 3) {
      throw error("Number of keys can't be greater than number of args");
    } else if (count < 0) {
      throw error("Number of keys can't be negative");
    }
    return (int) count;
  }

  /** Whether a FLUSH subcommand has no option or a valid one. Either way, the JVM frees later. */
  static boolean hasFlushMode(Call call) {
    return call.size() == 2
        || (call.size() == 3 && (call.arg(2).is("sync") || call.arg(2).is("async")));
  }
}
