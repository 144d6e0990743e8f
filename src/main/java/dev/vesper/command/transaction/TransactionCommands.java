package dev.vesper.command.transaction;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ALLOW_BUSY;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NOT_QUEUED;
import static dev.vesper.command.Flag.SKIP_SLOWLOG;
import static dev.vesper.command.Flag.STALE;
import static dev.vesper.command.spec.KeyAccess.INSPECTS;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.Flag;
import dev.vesper.command.NestedCalls;
import dev.vesper.command.Suspension;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import dev.vesper.session.WatchedKeys;
import java.util.Iterator;
import java.util.Objects;

/** Commands that queue others and run them as one. The dispatcher does the queueing. */
public final class TransactionCommands {
  private final CommandTable table;
  private final NestedCalls nested;
  private final WatchedKeys watches;
  private final Keyspace keyspace;

  public TransactionCommands(
      CommandTable table, NestedCalls nested, WatchedKeys watches, Keyspace keyspace) {
    this.table = table;
    this.nested = nested;
    this.watches = watches;
    this.keyspace = keyspace;
  }

  public void register() {
    CommandTable.Family family = table.family("transactions", Category.TRANSACTION);
    family
        .add(
            "multi",
            1,
            NOSCRIPT,
            LOADING,
            STALE,
            FAST,
            ALLOW_BUSY,
            NOT_QUEUED,
            Flag.BEGINS_TRANSACTION)
        .runs(this::multi, "Begins a transaction.");
    family
        .add("exec", 1, NOSCRIPT, LOADING, STALE, SKIP_SLOWLOG, NOT_QUEUED, Flag.RUNS_QUEUE)
        .runs(this::exec, "Runs the queued commands, with no other between them.");
    family
        .add(
            "discard",
            1,
            NOSCRIPT,
            LOADING,
            STALE,
            FAST,
            ALLOW_BUSY,
            NOT_QUEUED,
            Flag.ENDS_TRANSACTION)
        .runs(this::discard, "Drops the queued commands.");
    family
        .add(
            "watch key [key ...]",
            -2,
            NOSCRIPT,
            LOADING,
            STALE,
            FAST,
            ALLOW_BUSY,
            NOT_QUEUED,
            Flag.WATCHES)
        .keys(1, -1, INSPECTS)
        .runs(this::watch, "Makes the next EXEC fail if one of the keys changes.");
    family
        .add(
            "unwatch",
            1,
            NOSCRIPT,
            LOADING,
            STALE,
            FAST,
            ALLOW_BUSY,
            Flag.ENDS_WATCH,
            Flag.PORTABLE)
        .runs(this::unwatch, "Forgets the watched keys.");
  }

  private void multi(Call call) {
    if (call.session().transaction() != null) {
      throw error("MULTI calls can not be nested");
    }
    call.session().setTransaction(new Transaction(call.session().account()));
    call.reply().ok();
  }

  private void discard(Call call) {
    if (call.session().transaction() == null) {
      throw error("DISCARD without MULTI");
    }
    end(call.session());
    call.reply().ok();
  }

  private void end(Session session) {
    session.setTransaction(null);
    watches.unwatch(session);
  }

  private void exec(Call call) {

    Session session = call.session();
    Transaction transaction = session.transaction();
    if (transaction == null) {
      throw error("EXEC without MULTI");
    }
    boolean broken = watches.isBroken(session, keyspace);
    end(session);
    nested.admit(call, transaction);
    if (transaction.isDoomed()) {
      throw new CommandException(
          ErrorCode.EXECABORT, "Transaction discarded because of previous errors.");
    }
    if (broken) {
      call.reply().nullArray();
      return;
    }
    nested.reserve(call, transaction);
    call.noEffect();
    call.reply().array(transaction.commands().size());
    runAll(call, transaction.commands().iterator());
  }

  private void runAll(Call call, Iterator<Bytes[]> queued) {
    // A master's session ends at the first command that fails.
    while (queued.hasNext() && !(call.session().isMaster() && call.session().isEnded())) {
      Bytes[] args = queued.next();
      Command command = Objects.requireNonNull(table.find(args));
      ErrorReply refusal = nested.refusal(call, null, command, args);
      if (refusal != null) {
        call.reply().error(refusal);
        continue;
      }
      Suspension inner =
          nested.run(call, command, args, call.session().replies(), Effect.Audience.ALL);
      if (inner != null) {
        Suspension own = call.suspend();
        inner.whenFinished(() -> own.resume(resumed -> runAll(resumed, queued)));
        return;
      }
    }
  }

  private void watch(Call call) {
    if (call.session().transaction() != null) {
      throw error("WATCH inside MULTI is not allowed");
    }
    call.reserve(Session.weightOfNames(call.argsFrom(1)));
    for (Bytes key : call.argsFrom(1)) {
      watches.watch(call.session(), call.db(), key);
    }
    call.reply().ok();
  }

  private void unwatch(Call call) {
    watches.unwatch(call.session());
    call.reply().ok();
  }
}
