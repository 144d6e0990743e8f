package dev.vesper.persistence;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NO_ASYNC_LOADING;
import static dev.vesper.command.Flag.NO_MULTI;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.admin.server.DebugCommands;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Handler;
import dev.vesper.command.args.Options;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.command.spec.Tip;
import dev.vesper.engine.BlockedCommands;
import dev.vesper.persistence.aof.AppendOnlyFile;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.snapshot.DumpFile;
import dev.vesper.persistence.snapshot.Snapshots;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Wait;
import dev.vesper.session.Waiter;
import dev.vesper.type.Value;
import io.vertx.core.Future;

/** Commands that save, rewrite, reload, and wait for the disk. */
final class PersistenceCommands {
  private static final String SAVING = "Background save already in progress";

  private final BlockedCommands blocked;
  private final Loading loading;
  private final Snapshots snapshots;
  private final DumpFile dump;
  private final AppendOnlyFile aof;

  PersistenceCommands(
      BlockedCommands blocked,
      Loading loading,
      Snapshots snapshots,
      DumpFile dump,
      AppendOnlyFile aof) {
    this.blocked = blocked;
    this.loading = loading;
    this.snapshots = snapshots;
    this.dump = dump;
    this.aof = aof;
  }

  void register(CommandTable table) {
    CommandTable.Family family = table.family("server");
    family
        .add("save", 1, ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .tips()
        .runs(this::save, "Writes a snapshot while all clients wait.");
    family
        .add("bgsave [SCHEDULE | CANCEL]", -1, ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .tips()
        .runs(this::bgSave, "Writes a snapshot while clients go on.");
    family
        .add("lastsave", 1, LOADING, STALE, FAST)
        .category(Category.ADMIN, Category.DANGEROUS)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.LEAST)
        .tips(Tip.NONDETERMINISTIC)
        .runs(
            call -> call.reply().integer(dump.savedAtSeconds()),
            "Returns when the last snapshot was saved.");
    family
        .add("bgrewriteaof", 1, ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .tips()
        .runs(
            this::bgRewriteAof,
            "Replaces the append-only file with a snapshot while clients go on.");
    DebugCommands.add(table, "reload [NOSAVE]", -2)
        .runs(this::reload, "Saves a snapshot and loads it.");
    DebugCommands.add(table, "loadaof", 2).runs(this::loadAof, "Loads the append-only file again.");
  }

  private void save(Call call) {
    if (dump.isSaving()) {
      throw error(SAVING);
    }
    hold(call, saveWhenIdle(), rest -> rest.reply().ok());
  }

  private Future<Void> saveWhenIdle() {
    return snapshots.whenIdle().compose(idle -> dump.save());
  }

  /** Holds the server until the work is done, and goes on if it succeeded. */
  private static void hold(Call call, Future<Void> work, Handler then) {
    call.suspend()
        .resumeAfter(
            work,
            rest -> {
              if (work.failed()) {
                throw error(Bytes.ofUtf8(Disk.describe(work.cause())).toString());
              }
              then.run(rest);
            });
  }

  private void bgSave(Call call) {
    Options options = Options.of(call, 1);
    boolean schedule = options.take("schedule");
    boolean cancel = !schedule && options.take("cancel");
    options.expectEnd();
    if (cancel) {
      cancelSave(call);
      return;
    }
    if (dump.isSaving()) {
      throw error(SAVING);
    }
    if (!snapshots.isBusy() && !call.isNested()) {
      dump.saveInBackground();
      call.reply().status("Background saving started");
    } else if (schedule || call.isNested()) {
      dump.schedule();
      call.reply().status("Background saving scheduled");
    } else {
      throw error(
          "Another child process is active (AOF?): can't BGSAVE right now. Use BGSAVE SCHEDULE in"
              + " order to schedule a BGSAVE whenever possible.");
    }
  }

  private void cancelSave(Call call) {
    boolean saving = dump.isSaving();
    if (!dump.cancel()) {
      throw error("Background saving is currently not in progress or scheduled");
    }
    call.reply()
        .status(saving ? "Background saving cancelled" : "Scheduled background saving cancelled");
  }

  private void bgRewriteAof(Call call) {
    if (aof.isRewriting()) {
      throw error("Background append only file rewriting already in progress");
    }
    if (snapshots.isBusy() || call.isNested()) {
      aof.schedule();
      call.reply().status("Background append only file rewriting scheduled");
    } else {
      aof.rewrite();
      call.reply().status("Background append only file rewriting started");
    }
  }

  private void reload(Call call) {
    Options options = Options.of(call, 2);
    boolean saves = !options.take("nosave");
    options.expectEnd();
    requireAlone(call);
    hold(call, saves ? saveWhenIdle() : Future.succeededFuture(), rest -> load(rest, false));
  }

  private void loadAof(Call call) {
    requireAlone(call);
    if (!aof.isWanted()) {
      throw error("DEBUG LOADAOF needs appendonly yes");
    }
    hold(call, aof.flush(), rest -> load(rest, true));
  }

  private void requireAlone(Call call) {
    if (call.isNested() || loading.isUnderWay()) {
      throw error("cannot reload inside a transaction or while loading");
    }
  }

  /** The caller waits, and others are told that the server is loading. */
  private void load(Call call, boolean fromLog) {
    call.noEffect();
    call.block(Wait.forEvent(Value.NEVER, RespWriter::ok));
    Waiter waiter = call.session().waiter();
    loading
        .reload(fromLog)
        .onSuccess(
            loaded -> {
              if (waiter != null && waiter.isWaiting()) {
                blocked.unblock(waiter, null);
              }
            });
  }
}
