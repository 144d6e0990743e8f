package dev.vesper.script;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NO_MANDATORY_KEYS;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.SKIP_MONITOR;
import static dev.vesper.command.Flag.STALE;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.FunctionLibraries;
import dev.vesper.command.Info;
import dev.vesper.command.Loop;
import dev.vesper.command.NestedCalls;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.memory.Account;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import java.util.List;
import java.util.function.Predicate;

/** A server's scripts and functions. No Lua state exists until the first one needs it. */
public final class Scripting {
  private final ScriptCache cache;
  private final Libraries libraries;

  /** Adds their commands to the table. */
  public Scripting(
      CommandTable commands, NestedCalls nested, ScriptHost host, Ledger ledger, Loop loop) {
    Account account = ledger.open(Use.SCRIPT);
    CommandBridge bridge = new CommandBridge(commands, nested, host, account);
    Runner runner = new Runner(host, loop, bridge, account, ledger.open(Use.LOADED_SCRIPTS));
    cache = new ScriptCache(host::countEviction, new CodeMemory(ledger), runner);
    libraries = new Libraries(runner, ledger);

    CommandTable.Family family = commands.family("scripting", Category.SCRIPTING);
    new ScriptCommands(runner, cache).register(family);
    new FunctionCommands(runner, libraries, host::librariesChanged).register(family);
  }

  public FunctionLibraries libraries() {
    return libraries;
  }

  /** The bodies of the scripts that SCRIPT LOAD has brought. */
  public List<Bytes> loadedScripts() {
    return cache.keptBodies();
  }

  public void describe(Info.Fields fields) {
    fields
        .add("used_memory_scripts_eval", cache.sourceBytes())
        .add("number_of_cached_scripts", cache.size())
        .add("number_of_functions", libraries.functionCount())
        .add("number_of_libraries", libraries.all().size());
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
