package dev.vesper.command.transaction;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ALLOW_BUSY;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NOT_QUEUED;
import static dev.vesper.command.Flag.SKIP_SLOWLOG;
import static dev.vesper.command.Flag.STALE;
import static dev.vesper.command.KeyAccess.INSPECTS;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.engine.Dispatcher;
import dev.vesper.engine.Server;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import java.util.Iterator;
import java.util.Objects;

/** Commands that queue others and run them as one. The dispatcher does the queueing. */
public final class TransactionCommands {
  private TransactionCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("transactions", Category.TRANSACTION);
    family
        .add("multi", 1, NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY, NOT_QUEUED)
        .runs(TransactionCommands::multi, "Begins a transaction.");
    family
        .add("exec", 1, NOSCRIPT, LOADING, STALE, SKIP_SLOWLOG, NOT_QUEUED)
        .runs(TransactionCommands::exec, "Runs the queued commands, with no other between them.");
    family
        .add("discard", 1, NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY, NOT_QUEUED)
        .runs(TransactionCommands::discard, "Drops the queued commands.");
    family
        .add("watch key [key ...]", -2, NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY, NOT_QUEUED)
        .keys(1, -1, INSPECTS)
        .runs(TransactionCommands::watch, "Makes the next EXEC fail if one of the keys changes.");
    family
        .add("unwatch", 1, NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY)
        .runs(TransactionCommands::unwatch, "Forgets the watched keys.");
  }

  private static void multi(Call call) {
    if (call.session().transaction() != null) {
      throw error("MULTI calls can not be nested");
    }
    call.session().setTransaction(new Transaction(call.session().account()));
    call.reply().ok();
  }

  private static void discard(Call call) {
    if (call.session().transaction() == null) {
      throw error("DISCARD without MULTI");
    }
    call.server().discardTransaction(call.session());
    call.reply().ok();
  }

  private static void exec(Call call) {
    Server server = call.server();
    Session session = call.session();
    Transaction transaction = session.transaction();
    if (transaction == null) {
      throw error("EXEC without MULTI");
    }
    boolean broken = server.watches().isBroken(session, server.keyspace());
    server.discardTransaction(session);
    // The server's state may have changed since the commands were queued.
    for (Bytes[] args : transaction.commands()) {
      String refusal = server.dispatcher().gateRefusal(session, commandOf(call, args), args);
      if (refusal != null) {
        throw new CommandException(Dispatcher.abortedBecause(refusal));
      }
    }
    if (transaction.isDoomed()) {
      throw new CommandException("EXECABORT Transaction discarded because of previous errors.");
    }
    if (broken) {
      call.reply().nullArray();
      return;
    }
    try {
      server.reservations().reserveTransaction(call, transaction);
    } catch (OverBudgetException e) {
      throw new CommandException(Dispatcher.abortedBecause(OverBudgetException.REPLY));
    }
    call.noEffect();
    call.reply().array(transaction.commands().size());
    runAll(call, transaction.commands().iterator());
  }

  private static void runAll(Call call, Iterator<Bytes[]> queued) {
    // A master's session ends at the first command that fails.
    while (queued.hasNext() && !(call.session().isMaster() && call.session().isEnded())) {
      Bytes[] args = queued.next();
      Call inner = call.run(commandOf(call, args), args, call.reply());
      if (inner.isSuspended()) {
        call.suspend();
        inner.whenFinished(() -> call.resume(resumed -> runAll(resumed, queued)));
        return;
      }
    }
  }

  private static Command commandOf(Call call, Bytes[] queued) {
    return Objects.requireNonNull(call.server().commands().find(queued));
  }

  private static void watch(Call call) {
    if (call.session().transaction() != null) {
      throw error("WATCH inside MULTI is not allowed");
    }
    call.reserve(Session.weightOfNames(call.argsFrom(1)));
    for (Bytes key : call.argsFrom(1)) {
      call.server().watches().watch(call.session(), call.db(), key);
    }
    call.reply().ok();
  }

  private static void unwatch(Call call) {
    call.server().watches().unwatch(call.session());
    call.reply().ok();
  }
}
