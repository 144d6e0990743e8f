package dev.vesper.persistence.load;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.Loop;
import dev.vesper.config.StartupException;
import dev.vesper.engine.BlockedCommands;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.client.Clients;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Origin;
import dev.vesper.session.Peer;
import dev.vesper.session.Session;
import dev.vesper.session.Waiter;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a log's commands, and drops their replies. The first that fails ends the load. */
final class Replay implements Peer {

  @FunctionalInterface
  interface Factory {
    Replay create(Runnable onIdle, Consumer<StartupException> onFailure);
  }

  private final Loop loop;
  private final CommandTable commands;
  private final Keyspace keyspace;
  private final Clients clients;
  private final BlockedCommands blocked;
  private final Scheduler scheduler;
  private final Session session;
  private final Runnable onIdle;
  private final Consumer<StartupException> onFailure;
  private Delivery.@Nullable Commands running;

  Replay(
      Loop loop,
      CommandTable commands,
      Keyspace keyspace,
      Clients clients,
      BlockedCommands blocked,
      Scheduler scheduler,
      Runnable onIdle,
      Consumer<StartupException> onFailure) {
    this.loop = loop;
    this.commands = commands;
    this.keyspace = keyspace;
    this.clients = clients;
    this.blocked = blocked;
    this.scheduler = scheduler;
    this.session = clients.sessions().internal(Origin.LOG, this);
    this.onIdle = onIdle;
    this.onFailure = onFailure;
    session.setReplyMode(Session.ReplyMode.OFF);
  }

  boolean isIdle() {
    return session.input().isEmpty() && !session.isReplying() && !session.isEnded();
  }

  /** Starts on the commands, unless one of them is nothing that a log could hold. */
  void run(Delivery.Commands part) {
    for (int i = 0; i < part.commands().size(); i++) {
      Bytes[] words = part.commands().get(i);
      String problem = problem(words);
      if (problem != null) {
        throw refusal(part, i, problem);
      }
    }
    running = part;
    session.input().add(part.commands(), 0);
    scheduler.wake(session);
  }

  private static StartupException refusal(Delivery.Commands part, int index, String problem) {
    IOException cause = new IOException(problem + " at offset " + part.offsets().get(index));
    return new StartupException(Loader.cannotLoad(part.file(), cause));
  }

  private @Nullable String problem(Bytes[] words) {
    Command command = commands.find(words);
    if (command == null) {
      return "the unknown command " + Bytes.of(CommandException.clip(words[0])).quoted();
    }
    if (!command.accepts(words)) {
      return command.name() + " with a wrong number of arguments";
    }
    if (command.has(Flag.SELECTS)) {
      long index = Integers.parse(words[1]);
      boolean exists = index >= 0 && index < keyspace.databases().size();
      return exists ? null : "a SELECT beyond the setting databases";
    }
    // Redis also logs a few commands without the write flag, such as PFCOUNT and EVAL.
    boolean loggable =
        command.has(Flag.WRITE)
            || command.has(Flag.READONLY)
            || command.categories().contains(Category.SCRIPTING)
            || (command.has(Flag.FAST) && !command.has(Flag.NOSCRIPT));
    return loggable ? null : command.name() + ", which changes no data,";
  }

  @Override
  public void flush(Session flushed) {

    Waiter waiter = session.waiter();
    if (waiter != null) {
      // Nobody else can push while the server is loading.
      blocked.unblock(waiter, null);
    }
    if (isIdle()) {
      loop.submit(onIdle);
    }
  }

  /** Redis goes on, but the data would then differ from what the log's writer had. */
  @Override
  public void failed(String command, ErrorReply error) {
    if (running == null || session.isEnded()) {
      return;
    }
    int index = running.commands().size() - session.input().size() - 1;
    String problem =
        error.is(ErrorCode.OOM)
            ? "the data does not fit in the JVM's heap: " + command + " ran out of memory"
            : command + " failed with " + Bytes.of(error.line()).quoted();
    clients.end(session, Session.State.ABORTED);
    onFailure.accept(refusal(running, index, problem));
  }

  void finish() {
    running = null;
    clients.end(session, Session.State.CLOSED);
  }
}
