package dev.vesper.engine.client;

import dev.vesper.engine.write.Shard;
import dev.vesper.pubsub.PubSub;
import dev.vesper.session.Session;
import dev.vesper.session.Sessions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The sessions, and all that has to be undone when one is reset or ends. */
public final class Clients {
  private final Sessions sessions;
  private final Shard shard;
  private final PubSub pubSub;
  private final List<Consumer<Session>> resetListeners = new ArrayList<>();
  private final List<Consumer<Session>> endListeners = new ArrayList<>();

  public Clients(Sessions sessions, Shard shard, PubSub pubSub) {
    this.sessions = sessions;
    this.shard = shard;
    this.pubSub = pubSub;
  }

  public Sessions sessions() {
    return sessions;
  }

  /** Adds to what {@link #reset} does, for a part of the server that keeps state by session. */
  public void onReset(Consumer<Session> listener) {
    resetListeners.add(listener);
  }

  public void onEnd(Consumer<Session> listener) {
    endListeners.add(listener);
  }

  public void discardTransaction(Session session) {
    session.setTransaction(null);
    shard.watches().unwatch(session);
  }

  /** Drops what the session has asked for: its transaction, subscriptions and modes. */
  public void reset(Session session) {
    resetListeners.forEach(listener -> listener.accept(session));
    discardTransaction(session);
    pubSub.unsubscribeFromAll(session);
    session.details().modes().clear();
  }

  /** Ends a session as {@code CLOSED} or {@code ABORTED}, and forgets all about it. */
  public void end(Session session, Session.State how) {
    reset(session);
    shard.blocked().unblock(session);
    sessions.end(session, how);
    endListeners.forEach(listener -> listener.accept(session));
  }
}
