package dev.vesper.session;

import dev.vesper.acl.Users;
import dev.vesper.memory.Account;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The connected clients, and which sessions have commands to run or replies to send. */
public final class Sessions {
  private final Map<Long, Session> clients = new LinkedHashMap<>();
  private final Deque<Session> toRun = new ArrayDeque<>();
  private final Deque<Session> toFlush = new ArrayDeque<>();
  private final Users users = new Users();
  private final Set<Session> holders = new LinkedHashSet<>();
  private final Ledger ledger;
  private final BooleanSupplier unchanged;
  private long lastId;
  private boolean closed;

  /** The id of the session whose commands are being run, or zero. */
  private long running;

  /** The condition says that the command under way has had no effect so far. */
  public Sessions(Ledger ledger, BooleanSupplier unchanged) {
    this.ledger = ledger;
    this.unchanged = unchanged;
  }

  boolean commandHasChangedNothing() {
    return unchanged.getAsBoolean();
  }

  public Users users() {
    return users;
  }

  /** Makes the client the default user, as a new one is. */
  public void signOut(Session session) {
    session.setUser(users.defaultUser(), users.isOpen());
  }

  public Session connect(Peer peer, long now) {
    return connect(peer, now, ledger.open(Use.CLIENTS));
  }

  public Session connect(Peer peer, long now, Account account) {
    Session session = proxy(peer, now, account);
    signOut(session);
    clients.put(session.id(), session);
    return session;
  }

  /** Stands in for another node's client, which counts as a client there and not here. */
  public Session proxy(Peer peer, long now, Account account) {
    Session session = new Session(this, ++lastId, Origin.CLIENT, peer, now, account);
    holders.add(session);
    return session;
  }

  /** A session for the server's own use, which is not among the clients. */
  public Session internal(Origin origin, Peer peer) {
    Session session = new Session(this, -1, origin, peer, 0, ledger.open(Use.CLIENTS));
    session.reply().discard();
    return session;
  }

  public void end(Session session, Session.State how) {
    clients.remove(session.id());
    session.end(how);
    flushSoon(session);
    if (!session.peer().lingers()) {
      forget(session);
    }
  }

  /** The session has ended, and nothing is held for it any more. */
  public void forget(Session session) {
    holders.remove(session);
    session.account().close();
  }

  /** Frees what the sessions of a server that has stopped still hold. */
  public void close() {
    closed = true;
    for (Session session : List.copyOf(holders)) {
      session.setTransaction(null);
      session.shedWithInput();
      session.input().releaseTaken();
    }
  }

  /** The clients, other nodes' clients, and those that have ended and still hold replies. */
  public Collection<Session> holders() {
    return Collections.unmodifiableCollection(holders);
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
    running = session.id();
    return session;
  }

  /** Whether it is the last that {@link #nextToRun} gave, in a turn that is not over. */
  public boolean isRunning(Session session) {
    return session.id() == running;
  }

  public void endTurn() {
    running = 0;
  }

  public void flushSoon(Session session) {
    if (!session.dueToFlush) {
      session.dueToFlush = true;
      toFlush.add(session);
    }
  }

  /** None after {@link #close}, whose sessions would pass for victims of the budget. */
  public @Nullable Session nextToFlush() {
    Session session = closed ? null : toFlush.poll();
    if (session != null) {
      session.dueToFlush = false;
    }
    return session;
  }
}
