package dev.vesper.script;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ALLOW_BUSY;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.resp.wire.ErrorCode;

/** EVAL and SCRIPT. */
final class ScriptCommands {
  private static final int SHA_LENGTH = 40;

  private final Runner runner;
  private final ScriptCache cache;

  ScriptCommands(Runner runner, ScriptCache cache) {
    this.runner = runner;
    this.cache = cache;
  }

  void register(CommandTable.Family family) {
    Scripting.declareCall(
        family, "eval", "script", this::eval, Script::mayWrite, "Runs a Lua script");
    Scripting.declareCall(
        family, "evalsha", "sha1", this::evalSha, this::mayWrite, "Runs a cached Lua script");
    family.container("script", "Manages Lua scripts.");
    family
        .add("script|load script", 3, NOSCRIPT, STALE)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .tips(Tip.TO_ALL_NODES, Tip.ALL_SUCCEEDED)
        .runs(this::load, "Caches a script without running it, and gives its digest.");
    family
        .add("script|show sha1", 3, NOSCRIPT, Flag.STALE)
        .runs(this::show, "Returns the source of a cached script.");
    family
        .add("script|exists sha1 [sha1 ...]", -3, NOSCRIPT)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.LEAST)
        .tips(Tip.TO_ALL_SHARDS, Tip.AGG_AND)
        .runs(this::exists, "Tells which of the scripts are cached.");
    family
        .add("script|flush [ASYNC|SYNC]", -2, NOSCRIPT)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .tips(Tip.TO_ALL_NODES, Tip.ALL_SUCCEEDED)
        .runs(this::flush, "Forgets all cached scripts.");
    family
        .add("script|kill", 2, NOSCRIPT, ALLOW_BUSY)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.BEST)
        .runs(
            call -> runner.kill(call, Run.Kind.SCRIPT),
            "Stops the running script, unless it has written.");
    family
        .add("script|debug YES|SYNC|NO", 3, NOSCRIPT)
        .runs(ScriptCommands::debug, "Accepts only NO, as there is no debugger.");
  }

  private boolean mayWrite(Bytes sha) {
    Script script = cache.find(sha);
    return script == null || Run.mayWrite(script.flags);
  }

  private void eval(Call call, boolean readOnly) {
    int keys = Scripting.keyCount(call, call.integer(2));
    run(call, cache.borrow(call.arg(1)), keys, readOnly);
  }

  private void evalSha(Call call, boolean readOnly) {
    int keys = call.arg(1).length() == SHA_LENGTH ? Scripting.keyCount(call, call.integer(2)) : 0;
    Script script = cache.find(call.arg(1));
    if (script == null) {
      throw new CommandException(ErrorCode.NOSCRIPT, "No matching script. Please use EVAL.");
    }
    run(call, script, keys, readOnly);
  }

  private void run(Call call, Script script, int keys, boolean readOnly) {
    cache.touch(script);
    Run run = runner.admit(call, Run.Kind.SCRIPT, script.sha, script.flags, readOnly);
    runner.sandbox().startScript(script.prototype, call, keys);
    runner.begin(run);
  }

  private void show(Call call) {
    Script script = cache.find(call.arg(2));
    if (script == null) {
      throw new CommandException(ErrorCode.NOSCRIPT, "No matching script.");
    }
    call.reply().bulk(script.body);
  }

  private void exists(Call call) {
    call.reply().array(call.size() - 2);
    call.argsFrom(2).forEach(sha -> call.reply().flag(cache.find(sha) != null));
  }

  private void flush(Call call) {
    if (!Scripting.hasFlushMode(call)) {
      throw error("SCRIPT FLUSH only support SYNC|ASYNC option");
    }
    cache.clear();
    tellCopies(call);
    call.reply().ok();
  }

  private void load(Call call) {
    call.reply().bulk(cache.keep(call.arg(2)).sha);
    tellCopies(call);
  }

  /** So that EVALSHA goes on working after a failover. */
  private static void tellCopies(Call call) {
    if (ClusterSettings.isReplicated(call.config())) {
      call.relay();
    }
  }

  private static void debug(Call call) {
    if (call.arg(2).is("yes") || call.arg(2).is("sync")) {
      throw error("SCRIPT DEBUG is not supported: this server has no Lua debugger");
    } else if (!call.arg(2).is("no")) {
      throw error("Use SCRIPT DEBUG YES/SYNC/NO");
    }
    call.reply().ok();
  }
}
