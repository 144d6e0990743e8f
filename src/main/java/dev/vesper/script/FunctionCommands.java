package dev.vesper.script;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ALLOW_BUSY;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.WRITE;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.RdbException;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.script.FunctionLibrary.Entry;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** FCALL and FUNCTION. */
final class FunctionCommands {
  private static final String ENGINE = "LUA";

  private final Runner runner;
  private final Libraries libraries;
  private final Runnable onChange;

  FunctionCommands(Runner runner, Libraries libraries, Runnable onChange) {
    this.onChange = onChange;
    this.runner = runner;
    this.libraries = libraries;
  }

  void register(CommandTable.Family family) {
    Scripting.declareCall(
        family, "fcall", "function", this::call, this::mayWrite, "Runs a function");
    family.container("function", "Manages libraries of functions.");
    family
        .add("function|load [REPLACE] function-code", -3, WRITE, DENYOOM, NOSCRIPT)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .runs(this::load, "Adds a library.");
    family
        .add("function|delete library-name", 3, WRITE, NOSCRIPT)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .runs(this::delete, "Removes a library and its functions.");
    family
        .add("function|flush [ASYNC|SYNC]", -2, WRITE, NOSCRIPT)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .runs(this::flush, "Removes all libraries.");
    family
        .add("function|list [LIBRARYNAME pattern] [WITHCODE]", -2, NOSCRIPT)
        .routed(RequestPolicy.OWNER, ResponsePolicy.FIRST)
        .tips(Tip.UNORDERED)
        .runs(this::list, "Describes the libraries and their functions.");
    family
        .add("function|dump", 2, NOSCRIPT)
        .routed(RequestPolicy.OWNER, ResponsePolicy.FIRST)
        .runs(this::dump, "Gives all libraries as one payload.");
    family
        .add("function|restore payload [FLUSH|APPEND|REPLACE]", -3, WRITE, DENYOOM, NOSCRIPT)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .runs(this::restore, "Adds the libraries of a payload, or none if one fails.");
    family
        .add("function|kill", 2, NOSCRIPT, ALLOW_BUSY)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.BEST)
        .runs(
            call -> runner.kill(call, Run.Kind.FUNCTION),
            "Stops the running function, unless it has written.");
    family
        .add("function|stats", 2, NOSCRIPT, ALLOW_BUSY)
        .routed(RequestPolicy.OWNER, ResponsePolicy.FIRST)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_ALL_SHARDS, Tip.AGG_SPECIAL)
        .runs(this::statistics, "Tells which function is running, and how many there are.");
  }

  private boolean mayWrite(Bytes name) {
    Entry function = libraries.find(name.toString());
    return function == null || Run.mayWrite(function.flags());
  }

  private void call(Call call, boolean readOnly) {
    Entry function = libraries.find(call.arg(1).toString());
    if (function == null) {
      throw error("Function not found");
    }
    int keys =
        Scripting.keyCount(call, Arguments.integer(call.arg(2), "Bad number of keys provided"));
    Run run = runner.admit(call, Run.Kind.FUNCTION, function.name(), function.flags(), readOnly);
    runner.sandbox().startFunction(function.callback(), call, keys);
    runner.begin(run);
  }

  private void load(Call call) {
    int last = call.size() - 1;
    for (Bytes option : call.args(2, last)) {
      if (!option.is("replace")) {
        throw error("Unknown option given: " + CommandException.clip(option));
      }
    }
    call.reply().bulk(libraries.load(call.arg(last), last > 2, call.session().isInternal()));
    onChange.run();
  }

  private void delete(Call call) {
    if (!libraries.delete(call.arg(2).toString())) {
      throw error("Library not found");
    }
    changed(call);
  }

  private void flush(Call call) {
    if (call.size() > 3) {
      throw CommandException.subcommandSyntax(call);
    } else if (!Scripting.hasFlushMode(call)) {
      throw error("FUNCTION FLUSH only supports SYNC|ASYNC option");
    }
    libraries.clear();
    changed(call);
  }

  private void dump(Call call) {
    int chosen = call.config().get(PersistenceSettings.RDB_VERSION);
    int version = chosen == 0 ? RdbWriter.PORTABLE_VERSION : chosen;
    call.reply().bulk(DumpPayload.encodeFunctions(libraries.sources(), version));
  }

  private void restore(Call call) {
    if (call.size() > 4) {
      throw CommandException.subcommandSyntax(call);
    }
    Libraries.Policy policy = call.size() == 3 ? Libraries.Policy.APPEND : policy(call.arg(3));
    try {
      List<Bytes> sources = DumpPayload.decodeFunctions(call.arg(2));
      libraries.restore(sources, policy, call.session().isInternal());
    } catch (DumpPayload.BadFooterException e) {
      throw error("DUMP payload version or checksum are wrong");
    } catch (RdbException e) {
      throw error(e.reason());
    }
    changed(call);
  }

  private static Libraries.Policy policy(Bytes word) {
    for (Libraries.Policy policy : Libraries.Policy.values()) {
      if (word.is(policy.name().toLowerCase(Locale.ROOT))) {
        return policy;
      }
    }
    throw error("Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE.");
  }

  private void changed(Call call) {
    onChange.run();
    call.reply().ok();
  }

  private void list(Call call) {
    boolean withCode = false;
    Bytes pattern = null;
    for (Iterator<Bytes> words = call.argsFrom(2).iterator(); words.hasNext(); ) {
      Bytes option = words.next();
      if (!withCode && option.is("withcode")) {
        withCode = true;
      } else if (pattern != null || !option.is("libraryname")) {
        throw error("Unknown argument " + CommandException.clip(option));
      } else if (words.hasNext()) {
        pattern = words.next();
      } else {
        throw error("library name argument was not given");
      }
    }
    List<FunctionLibrary> listed = matching(pattern);
    RespWriter reply = call.reply();
    reply.array(listed.size());
    for (FunctionLibrary library : listed) {
      reply.map(withCode ? 4 : 3);
      reply.field("library_name").bulk(library.name());
      reply.field("engine").bulk(ENGINE);
      reply.field("functions").array(library.functions().size());
      library.functions().forEach(function -> describe(function, reply));
      if (withCode) {
        reply.field("library_code").bulk(library.source());
      }
    }
  }

  private List<FunctionLibrary> matching(@Nullable Bytes pattern) {
    return libraries.all().stream()
        .filter(each -> pattern == null || Glob.matches(pattern, Bytes.of(each.name()), true))
        .toList();
  }

  private static void describe(Entry function, RespWriter reply) {
    String description = function.description();
    reply.map(3);
    reply.field("name").bulk(function.name());
    reply.field("description").bulkOrNull(description == null ? null : Bytes.of(description));
    reply.field("flags").set(function.flags().size());
    function.flags().forEach(flag -> reply.status(flag.word()));
  }

  private void statistics(Call call) {
    Run run = runner.running();
    if (run != null && run.kind == Run.Kind.SCRIPT) {
      throw new CommandException(run.kind.busy());
    }
    RespWriter reply = call.reply();
    reply.map(2);
    reply.field("running_script");
    if (run == null) {
      reply.nullBulk();
    } else {
      reply.map(3);
      reply.field("name").bulk(run.name);
      reply.field("command").bulks(run.call.argsFrom(0));
      reply.field("duration_ms").integer(runner.millisSoFar(run));
    }
    reply.field("engines").map(1);
    reply.field(ENGINE).map(2);
    reply.field("libraries_count").integer(libraries.all().size());
    reply.field("functions_count").integer(libraries.functionCount());
  }
}
