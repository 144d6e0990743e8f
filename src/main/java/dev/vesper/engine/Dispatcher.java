package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.engine.check.CommandCheck;
import dev.vesper.engine.check.Stage;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RequestDecoder;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a session's command, and refuses, queues or runs it. */
public final class Dispatcher {
  private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);

  private final CommandTable commands;
  private final CommandCheck check;
  private final CommandExecutor executor;
  private final CommandCall.Scope scope;
  private final Clients clients;
  private final Statistics statistics;

  Dispatcher(
      CommandTable commands,
      CommandCheck check,
      CommandExecutor executor,
      CommandCall.Scope scope,
      Clients clients,
      Statistics statistics) {
    this.commands = commands;
    this.check = check;
    this.executor = executor;
    this.scope = scope;
    this.clients = clients;
    this.statistics = statistics;
  }

  /** The command is null if the words name none. Returns null if it did not run. */
  @Nullable CommandCall dispatch(Session session, @Nullable Command command, Bytes[] args) {
    if (command == null) {
      rejectUnknown(session, args);
      return null;
    }
    session.details().setLastCommand(command.name());
    ErrorReply refusal = check.refusal(Stage.ARRIVAL, session, null, command, args);
    if (refusal != null) {
      reject(session, command, refusal);
      return null;
    }
    Transaction transaction = session.transaction();
    if (transaction != null && !command.has(Flag.NOT_QUEUED)) {
      queue(session, transaction, args);
      return null;
    }
    if (session.state() == Session.State.ORPHANED && command.has(Flag.READONLY)) {
      return null;
    }
    CommandCall call = new CommandCall(scope, session, command, args);
    executor.run(call);
    return call;
  }

  /** Queues a command of a transaction that another server will check and run. */
  public void queue(Session session, Command command, Bytes[] args) {
    session.details().setLastCommand(command.name());
    session.beginReply();
    queue(session, Objects.requireNonNull(session.transaction()), args);
    session.endReply();
  }

  private static void queue(Session session, Transaction transaction, Bytes[] args) {
    transaction.add(args);
    session.reply().status("QUEUED");
  }

  /** Refuses a command in place of dispatching it. */
  public void refuse(Session session, Command command, ErrorReply error) {
    session.beginReply();
    reject(session, command, error);
    session.endReply();
  }

  /** A web page can make a browser send commands here as a request's body, after such lines. */
  private void rejectUnknown(Session session, Bytes[] args) {
    if (RequestDecoder.isRefused(args)) {
      reject(session, null, ErrorReply.OVER_BUDGET);
    } else if (!session.isInternal() && (args[0].is("post") || args[0].is("host:"))) {
      LOG.debug("Closing client {}, which sent an HTTP request.", session.peer().remote());
      clients.end(session, Session.State.ABORTED);
    } else {
      reject(session, null, commands.unknown(args));
    }
  }

  private void reject(Session session, @Nullable Command command, ErrorReply error) {
    if (session.isInternal()) {
      session.peer().failed(command == null ? "command" : command.name(), error);
    }
    Transaction transaction = session.transaction();
    if (transaction != null) {
      transaction.doom();
    }
    if (command == null) {
      statistics.countError(error);
    } else {
      if (command.has(Flag.RUNS_QUEUE)) {
        clients.discardTransaction(session);
        error = CommandException.aborted(error).reply();
      }
      statistics.countRejection(command, error);
    }
    session.reply().error(error);
  }
}
