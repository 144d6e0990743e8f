package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.Flag;
import dev.vesper.command.Gate;
import dev.vesper.command.Handler;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.engine.stats.CommandTimer;
import dev.vesper.keyspace.WrongTypeException;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.resp.wire.RequestDecoder;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes one command from its words to its reply: checks it, and queues or runs it. */
public final class Dispatcher {
  /** What a command may reply even when those before it in a transaction have used the limit. */
  private static final long SMALL_REPLY = 64 * 1024;

  /**
   * A command that may write can have begun to by the time of a short reply, which so must stand.
   */
  private static final long UNREFUSABLE_REPLY = 16 * 1024;

  private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);

  private final Server server;
  private final CommandTimer timer;
  private final long largestReply;
  private final List<Gate> gates = new ArrayList<>();

  /** Replaced, never changed, since a listener may leave while it is being told. */
  private CallListener[] listeners = {};

  private @Nullable Authorizer guard;

  /** The keyspace's count of changes when the innermost command under way began. */
  private long changesBefore;

  Dispatcher(Server server) {
    this.server = server;
    this.timer = new CommandTimer(server.time());
    this.largestReply = server.ledger().budget().largestReply();
  }

  /** Whether the command under way could still fail and have had no effect. */
  public boolean hasChangedNothing() {
    return server.keyspace().changes() == changesBefore;
  }

  /** Whether even the shortest commands are each timed by themselves. */
  public void timeExactly(boolean on) {
    timer.setExact(on);
  }

  public void setGuard(Authorizer installed) {
    guard = installed;
  }

  public Authorizer guard() {
    return Objects.requireNonNull(guard, "access control is not set up");
  }

  public void addListener(CallListener listener) {
    listeners =
        Stream.concat(Stream.of(listeners), Stream.of(listener))
            .distinct()
            .toArray(CallListener[]::new);
  }

  public void removeListener(CallListener listener) {
    listeners =
        Stream.of(listeners).filter(each -> !each.equals(listener)).toArray(CallListener[]::new);
  }

  void settled() {
    for (CallListener listener : listeners) {
      listener.settled();
    }
  }

  /** Asks the gate about every command from now on. */
  public void close(Gate gate) {
    if (!gates.contains(gate)) {
      gates.add(gate);
    }
  }

  public void open(Gate gate) {
    gates.remove(gate);
  }

  /** What the closed gates have against the command, or null. */
  public @Nullable String gateRefusal(Session session, Command command, Bytes[] args) {
    for (int i = 0; i < gates.size(); i++) {
      String refusal = gates.get(i).refusal(session, command, args);
      if (refusal != null) {
        return refusal;
      }
    }
    return null;
  }

  /** A client's command, which is null if the words name none. Null if it did not run. */
  @Nullable Call dispatch(Session session, @Nullable Command command, Bytes[] args) {
    if (command == null) {
      rejectUnknown(session, args);
      return null;
    }
    session.details().setLastCommand(command.name());
    String refusal = refusal(session, command, args);
    if (refusal != null) {
      reject(session, command, refusal);
      return null;
    }
    Transaction transaction = session.transaction();
    if (transaction != null && !command.has(Flag.NOT_QUEUED)) {
      transaction.add(args);
      session.reply().status("QUEUED");
      return null;
    }
    if (session.state() == Session.State.ORPHANED && command.has(Flag.READONLY)) {
      return null;
    }
    Call call = new Call(server, session, command, args, session.reply(), null);
    call.retry = session.waiter() != null;
    run(call);
    return call;
  }

  private @Nullable String refusal(Session session, Command command, Bytes[] args) {
    if (!command.accepts(args)) {
      return CommandException.arity(command).getMessage();
    }
    if (command.has(Flag.PROTECTED)
        && !server
            .config()
            .get(GeneralSettings.ENABLE_DEBUG_COMMAND)
            .allows(session.peer().isLoopback())) {
      return "ERR DEBUG command not allowed. If the enable-debug-command option is set to"
          + " \"local\", you can run it from a local connection, otherwise you need to set this"
          + " option in the configuration file, and then restart the server.";
    }
    String denial = session.isUnrestricted() ? null : guard().refusal(session, command, args);
    if (denial != null) {
      return denial;
    }
    if (session.transaction() != null && command.has(Flag.NO_MULTI)) {
      return "ERR Command not allowed inside a transaction";
    }
    if (isShutOutBySubscription(session, command)) {
      return "ERR Can't execute '"
          + command.name()
          + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this"
          + " context";
    }
    return gateRefusal(session, command, args);
  }

  private static boolean isShutOutBySubscription(Session session, Command command) {
    return session.isSubscribed()
        && !session.reply().isResp3()
        && !command.has(Flag.WHILE_SUBSCRIBED);
  }

  /** Whether the client may give this command, whatever state the server is in. */
  public boolean admits(Session session, Command command, Bytes[] args) {
    return command.accepts(args)
        && !isShutOutBySubscription(session, command)
        && (session.isUnrestricted()
            || (!session.mustSignIn() && guard().allows(session, command, args)));
  }

  /** Refuses a command in place of dispatching it. */
  public void refuse(Session session, Command command, String error) {
    session.beginReply();
    reject(session, command, error);
    session.endReply();
  }

  /** A web page can make a browser send commands here as a request's body, after such lines. */
  private void rejectUnknown(Session session, Bytes[] args) {
    if (RequestDecoder.isRefused(args)) {
      reject(session, null, OverBudgetException.REPLY);
    } else if (!session.isInternal() && (args[0].is("post") || args[0].is("host:"))) {
      LOG.debug("Closing client {}, which sent an HTTP request.", session.peer().remote());
      server.end(session, Session.State.ABORTED);
    } else {
      reject(session, null, server.commands().unknown(args));
    }
  }

  private void reject(Session session, @Nullable Command command, String error) {
    if (session.isInternal()) {
      session.peer().failed(command == null ? "command" : command.name(), error);
    }
    Transaction transaction = session.transaction();
    if (transaction != null) {
      transaction.doom();
    }
    if (command != null) {
      command.statistics().rejected++;
      if (command.name().equals("exec")) {
        server.discardTransaction(session);
        error = abortedBecause(error);
      }
    }
    server.statistics().countError(error);
    session.reply().error(error);
  }

  /** EXEC's reply when it, or a command in its queue, is refused. */
  public static String abortedBecause(String refusal) {
    String cause = refusal.startsWith("ERR ") ? refusal.substring(4) : refusal;
    return "EXECABORT Transaction discarded because of: " + cause;
  }

  /** Runs a command of a transaction or a script, if the user may. */
  public void runNested(Call call) {
    String denial = call.session().isUnrestricted() ? null : guard().nestedRefusal(call);
    if (denial == null) {
      run(call);
    } else {
      call.command().statistics().rejected++;
      server.statistics().countError(denial);
      call.reply().error(denial);
    }
  }

  private void run(Call call) {
    call.replyStart = call.reply().size();
    call.changesBefore = server.keyspace().changes();
    call.startedAt = server.time().nanos();

    server
        .keyspace()
        .accessClock()
        .setPaused(call.session().details().has(ClientDetails.Mode.NO_TOUCH));
    for (CallListener listener : listeners) {
      listener.started(call);
    }
    invoke(call, call.command().handler(), call.command().has(Flag.WRITE));
  }

  public void resume(Call call, Handler rest) {
    call.suspended = false;
    invoke(call, rest, false);
    if (!call.suspended && call.whenFinished != null) {
      call.whenFinished.run();
    }
  }

  private void invoke(Call call, Handler handler, boolean admits) {
    long outerChanges = changesBefore;
    changesBefore = call.changesBefore;
    limitReply(call);
    try {
      if (admits) {
        server.reservations().admit(call);
      }
      handler.run(call);
    } catch (CommandException
        | WrongTypeException
        | OverBudgetException
        | RespWriter.TooLargeException e) {
      fail(call, String.valueOf(e.getMessage()));
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      failUnexpectedly(call, e);
    }
    call.reply().liftLimit();
    changesBefore = outerChanges;
    if (!call.suspended) {
      finish(call);
    }
  }

  /** What subscribes or publishes has effects that the keyspace does not count. */
  private void limitReply(Call call) {
    if (!call.command().has(Flag.PUBSUB) && !call.session().isInternal()) {
      call.reply()
          .limit(
              Math.max(SMALL_REPLY, largestReply - call.replyStart),
              call.command().has(Flag.READONLY) ? 0 : UNREFUSABLE_REPLY);
    }
  }

  private void failUnexpectedly(Call call, Throwable cause) {
    String name = call.command().name();
    if (server.keyspace().isMidWrite()) {
      throw server.recovery().halt("in the middle of " + name, cause);
    } else if (cause instanceof OutOfMemoryError) {
      fail(call, OverBudgetException.REPLY);
      LOG.warn("{} ran out of memory. Give the server a larger heap.", name);
    } else {
      fail(call, "ERR internal error in '" + name + "': see the server's log");
      LOG.error("{} failed. This is a bug in Vesper.", name, cause);
    }
  }

  private void fail(Call call, String error) {
    // A script has its own answer to an error, unless the error is this server's alone.
    if (call.session().isInternal() && (!call.isInScript() || error.startsWith("OOM"))) {
      call.session().peer().failed(call.command().name(), error);
    }
    call.suspended = false;
    call.reply().truncate(call.replyStart);
    call.reply().liftLimit();
    replyWithFailure(call.command(), call.reply(), error);
  }

  void replyWithFailure(Command command, RespWriter reply, String error) {
    reply.error(error);
    command.statistics().failed++;
    server.statistics().countError(error);
  }

  private void finish(Call call) {
    if (server.effects().hasSinks() && server.keyspace().changes() != call.changesBefore) {
      if (!call.ownEffects) {
        call.effect(call.args());
      }
      if (!call.isNested()) {
        call.session().markReplyAsWrite();
      }
    }
    server.keyspace().endWrite();
    if (call.reserved > 0) {
      server.reservations().release(call);
    }
    long nanos = timer.stop(call);
    call.command().statistics().nanos += nanos;
    for (CallListener listener : listeners) {
      listener.finished(call, nanos);
    }
    if (!call.blocked && !call.session().isInternal()) {
      count(call.command());
    }
  }

  /** A command that blocks counts once, when its wait is over. */
  void count(Command command) {
    command.statistics().calls++;
    server.statistics().commands++;
  }
}
