package dev.vesper.session;

import dev.vesper.acl.Users;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The connected clients, and which sessions have commands to run or replies to send. */
public final class Sessions {
  private final Map<Long, Session> clients = new LinkedHashMap<>();
  private final Deque<Session> toRun = new ArrayDeque<>();
  private final Deque<Session> toFlush = new ArrayDeque<>();
  private final Users users = new Users();
  private long lastId;

  public Users users() {
    return users;
  }

  /** Makes the client the default user, as a new one is. */
  public void signOut(Session session) {
    session.setUser(users.defaultUser(), users.isOpen());
  }

  public Session connect(Peer peer, long now) {
    Session session = new Session(this, ++lastId, peer, now);
    signOut(session);
    clients.put(session.id(), session);
    return session;
  }

  /** Stands in for another node's client, which counts as a client there and not here. */
  public Session guest(Peer peer, long now) {
    return new Session(this, ++lastId, peer, now);
  }

  /** A session for the server's own use, which is not among the clients. */
  public Session internal(Peer peer) {
    return new Session(this, -1, peer, 0);
  }

  public void end(Session session, Session.State how) {
    clients.remove(session.id());
    session.end(how);
    flushSoon(session);
  }

  public @Nullable Session find(long id) {
    return clients.get(id);
  }

  /** The clients, oldest first. */
  public Collection<Session> all() {
    return Collections.unmodifiableCollection(clients.values());
  }

  public int size() {
    return clients.size();
  }

  /** What all clients' waiting commands and replies take. */
  public long memoryUsage() {
    return clients.values().stream().mapToLong(Session::memoryUsage).sum();
  }

  public void runSoon(Session session) {
    if (!session.dueToRun) {
      session.dueToRun = true;
      toRun.add(session);
    }
  }

  public boolean hasAnyToRun() {
    return !toRun.isEmpty();
  }

  public Session nextToRun() {
    Session session = toRun.remove();
    session.dueToRun = false;
    return session;
  }

  public void flushSoon(Session session) {
    if (!session.dueToFlush) {
      session.dueToFlush = true;
      toFlush.add(session);
    }
  }

  /** Hands replies to their peers, but never half of one. */
  public void flush() {
    for (Session session = toFlush.poll(); session != null; session = toFlush.poll()) {
      session.dueToFlush = false;
      if (!session.isReplying()) {
        session.peer().flush(session);
      }
    }
  }
}
