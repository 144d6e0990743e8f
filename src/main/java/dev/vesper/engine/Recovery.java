package dev.vesper.engine;

import dev.vesper.config.StartupException;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.write.Shard;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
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

  private final Shard shard;
  private final Clients clients;
  private final Hold hold;

  /** Made now, as there may be no memory for it then. */
  private final Halted signal = new Halted();

  private final List<Consumer<Throwable>> haltListeners = new ArrayList<>();
  private Predicate<Throwable> harmless = cause -> false;
  private boolean halted;

  Recovery(Shard shard, Clients clients, Hold hold) {
    this.shard = shard;
    this.clients = clients;
    this.hold = hold;
  }

  /** For whoever closes the server's ports and files. */
  public void onHalt(Consumer<Throwable> action) {
    haltListeners.add(action);
  }

  /** Names failures in the background that a library reports although nothing is amiss. */
  public void overlook(Predicate<Throwable> failures) {
    harmless = harmless.or(failures);
  }

  public boolean isHalted() {
    return halted;
  }

  /** For a failure on the storage thread that belongs to no one client. */
  public void inBackground(Throwable cause) {
    if (cause instanceof Error) {
      halt("in the background", cause);
    } else if (!harmless.test(cause)) {
      recover(null, cause);
    }
  }

  /** For a failure while this client was being served. */
  public void recover(@Nullable Session session, Throwable cause) {
    if (halted || shard.keyspace().isMidWrite()) {
      halt("in the middle of a write", cause);
      return;
    }
    LOG.error("A failure on the event loop. The connections that it touched are closed.", cause);
    try {
      for (Session each : List.copyOf(clients.sessions().holders())) {
        if (each.isReplying() && !hold.isBy(each)) {
          abort(each);
        }
      }
      if (session != null && session.state() != Session.State.ABORTED) {
        abort(session);
      }
      if (!hold.isActive()) {
        shard.effects().commit();
        if (session != null) {
          session.input().releaseTaken();
        }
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
      shard.keyspace().abandon();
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
    shard.effects().abandon();
    String message = "The server stops without saving, as " + reason + ".";
    try {
      LOG.error("{}", message, bug);
      List.copyOf(clients.sessions().holders()).forEach(this::abort);
    } finally {
      StartupException cause = new StartupException(message);
      haltListeners.forEach(listener -> listener.accept(cause));
    }
  }

  private void abort(Session session) {
    clients.end(session, Session.State.ABORTED);
    if (!hold.isBy(session) || halted) {
      session.endReply();
    }
  }
}
