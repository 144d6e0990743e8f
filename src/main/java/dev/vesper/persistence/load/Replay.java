package dev.vesper.persistence.load;

import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.Flag;
import dev.vesper.command.Server;
import dev.vesper.config.StartupException;
import dev.vesper.session.Peer;
import dev.vesper.session.Session;
import dev.vesper.session.Waiter;
import dev.vesper.type.Bytes;
import dev.vesper.type.Integers;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a log's commands as a client would, and drops their replies. */
final class Replay implements Peer {
  private static final Logger LOG = LoggerFactory.getLogger(Replay.class);

  private final Server server;
  private final Session session;
  private final Runnable onIdle;
  private long failures;
  private boolean outOfMemory;

  Replay(Server server, Runnable onIdle) {
    this.server = server;
    this.session = server.sessions().internal(this);
    this.onIdle = onIdle;
  }

  boolean isIdle() {
    return session.input().isEmpty() && !session.isReplying();
  }

  /** Starts on the commands, unless one of them is nothing that a log could hold. */
  void run(Delivery.Commands part) {
    for (int i = 0; i < part.commands().size(); i++) {
      Bytes[] words = part.commands().get(i);
      String problem = problem(words);
      if (problem != null) {
        IOException cause = new IOException(problem + " at offset " + part.offsets().get(i));
        throw new StartupException(Loader.cannotLoad(part.file(), cause));
      }
    }
    session.input().add(part.commands(), 0);
    server.scheduler().wake(session);
  }

  private @Nullable String problem(Bytes[] words) {
    Command command = server.commands().find(words);
    if (command == null) {
      return "the unknown command " + Bytes.of(CommandException.clip(words[0])).quoted();
    }
    if (!command.accepts(words)) {
      return command.name() + " with a wrong number of arguments";
    }
    if (command.name().equals("select")) {
      long index = Integers.parse(words[1]);
      boolean exists = index >= 0 && index < server.keyspace().databases().size();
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
    session.reply().truncate(0);
    Waiter waiter = session.waiter();
    if (waiter != null) {
      // Nobody else can push while the server is loading.
      server.scheduler().unblock(waiter, null);
    }
    if (isIdle()) {
      server.loop().submit(onIdle);
    }
  }

  /** Redis ignores such errors too. But a write that was dropped for memory must stop the load. */
  @Override
  public void failed(String command, String error) {
    if (error.startsWith("OOM")) {
      outOfMemory = true;
    } else if (failures++ == 0) {
      LOG.warn("A logged {} failed, and others may: {}", command, Bytes.of(error).quoted());
    }
  }

  void finish() {
    if (outOfMemory) {
      throw new StartupException(Loader.cannotLoad("the append-only file", new OutOfMemoryError()));
    }
    server.end(session, Session.State.CLOSED);
  }
}
