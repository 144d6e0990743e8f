package dev.vesper.engine;

import dev.vesper.config.StartupException;
import dev.vesper.session.Session;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What becomes of a failure that nobody expected. If it may have left memory, log and replicas
 * different, the server stops. Otherwise the connections that it touched are closed.
 */
public final class Recovery {
  /** Unwinds the storage thread once the server has been halted. */
  static final class Halted extends Error {
    private static final long serialVersionUID = 1;

    Halted() {
      super("the server has stopped", null, false, false);
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

  private final Server server;

  /** Made now, as there may be no memory for it then. */
  private final Halted signal = new Halted();

  private Consumer<Throwable> close = cause -> {};
  private boolean halted;

  Recovery(Server server) {
    this.server = server;
  }

  /** Sets how to close the server's ports and files. */
  public void onHalt(Consumer<Throwable> action) {
    close = action;
  }

  public boolean isHalted() {
    return halted;
  }

  /** For a failure on the storage thread that belongs to no one client. */
  public void inBackground(Throwable cause) {
    if (cause instanceof Error) {
      halt("in the background", cause);
    } else {
      recover(null, cause);
    }
  }

  /** For a failure while this client was being served. */
  public void recover(@Nullable Session session, Throwable cause) {
    if (halted || server.keyspace().isMidWrite()) {
      halt("in the middle of a write", cause);
      return;
    }
    LOG.error("A failure on the event loop. The connections that it touched are closed.", cause);
    try {
      for (Session each : List.copyOf(server.sessions().holders())) {
        if (each.isReplying() && !server.scheduler().isHeldBy(each)) {
          abort(each);
        }
      }
      if (session != null && session.state() != Session.State.ABORTED) {
        abort(session);
      }
      if (!server.scheduler().isHeld()) {
        server.effects().commit();
      }
    } catch (RuntimeException | Error again) {
      halt("while it closed a client", again);
    }
  }

  /** Stops the server without saving, because it can no longer do its job. */
  public void stop(String reason) {
    stop(reason, null);
  }

  /** The same for a failure. The result is for the caller to throw, if it is not done. */
  Halted halt(String where, Throwable cause) {
    if (!halted) {
      server.keyspace().abandon();
      boolean memory = cause instanceof OutOfMemoryError;
      stop(
          (memory ? "it ran out of heap " : "it met a bug (" + cause.getClass().getName() + ") ")
              + where,
          memory ? null : cause);
    }
    return signal;
  }

  private void stop(String reason, @Nullable Throwable bug) {
    halted = true;
    server.effects().abandon();
    String message = "The server stops without saving, as " + reason + ".";
    try {
      LOG.error("{}", message, bug);
      List.copyOf(server.sessions().holders()).forEach(this::abort);
    } finally {
      close.accept(new StartupException(message));
    }
  }

  private void abort(Session session) {
    server.end(session, Session.State.ABORTED);
    if (!server.scheduler().isHeldBy(session) || halted) {
      session.endReply();
    }
  }
}
