package dev.vesper.session;

import dev.vesper.acl.User;
import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Account;
import dev.vesper.resp.wire.RespWriter;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** One client. */
public final class Session {
  /** How far the session is from its end. */
  public enum State {
    OPEN,
    /** The connection is gone, but what the client sent before is still to run. */
    ORPHANED,
    /** Runs nothing more. The connection closes after the last reply. */
    CLOSED,
    /** Runs nothing more. The connection closes at once. */
    ABORTED
  }

  /** Which replies the client wants. Pushes go out in every mode. */
  public enum ReplyMode {
    ON,
    OFF,
    /** Neither to the command that asks for this nor to the next. */
    SKIP_NEXT,
    SKIP_THIS
  }

  /** About what the maps take that remember a subscription, a watch or a wait. */
  private static final int NAME_OVERHEAD = 384;

  private final Sessions sessions;
  private final long id;
  private final Peer peer;
  private final ClientDetails details;
  private final Account account;
  private final InputQueue input;
  private final ReplyBuffer output;

  private Origin origin;
  private State state = State.OPEN;
  private @Nullable User user;
  private boolean signedIn = true;
  private int database;
  private int subscriptions;
  private long unread;
  private boolean blockedElsewhere;
  private boolean shed;
  private @Nullable Transaction transaction;

  @Nullable Waiter waiter;
  boolean watchBroken;
  boolean dueToFlush;
  boolean dueToRun;

  Session(Sessions sessions, long id, Origin origin, Peer peer, long now, Account account) {
    this.origin = origin;
    this.sessions = sessions;
    this.id = id;
    this.peer = peer;
    this.account = account;
    this.details = new ClientDetails(now, account);
    this.input = new InputQueue(account);
    this.output =
        new ReplyBuffer(account, new OutputShortage(this, sessions::commandHasChangedNothing));
  }

  /** What it costs a client's account that the server remembers this name for it. */
  public static long weightOfName(Bytes name) {
    return NAME_OVERHEAD + 2L * name.length();
  }

  public static long weightOfNames(Collection<Bytes> names) {
    long weight = 0;
    for (Bytes name : names) {
      weight += weightOfName(name);
    }
    return weight;
  }

  public long id() {
    return id;
  }

  /** Whether the commands are no client's: they come from a log, a master or the server itself. */
  public boolean isInternal() {
    return origin != Origin.CLIENT;
  }

  public Origin origin() {
    return origin;
  }

  /** The commands are a master's from now on, and no user's rules apply to them. */
  public void becomeMaster() {
    origin = Origin.MASTER;
    details.setRole(ClientDetails.Role.MASTER);
    user = null;
    output.discard();
  }

  public boolean isMaster() {
    return origin == Origin.MASTER;
  }

  /** Null for an internal session, to which no rules apply. */
  public @Nullable User user() {
    return user;
  }

  /** A client that has not signed in has the default user, and may not use it. */
  public void setUser(User newUser, boolean isSignedIn) {
    user = newUser;
    signedIn = isSignedIn;
  }

  /** Whether the client must sign in before it can do anything else. */
  public boolean mustSignIn() {
    return !signedIn && !sessions.users().isOpen();
  }

  /** Whether commands need no check of permissions, which is the usual case. */
  public boolean isUnrestricted() {
    return user == null || (signedIn && user.isUnrestricted());
  }

  public Peer peer() {
    return peer;
  }

  public ClientDetails details() {
    return details;
  }

  public InputQueue input() {
    return input;
  }

  public RespWriter reply() {
    return output.writer();
  }

  public ReplyBuffer replies() {
    return output;
  }

  /** All that the server holds for this client. */
  public Account account() {
    return account;
  }

  /** Counts output that is kept for the client elsewhere. False if that has cost it its life. */
  public boolean keep(long bytes) {
    if (!shed && !account.reserve(bytes)) {
      shed();
    }
    return !shed;
  }

  /** Frees the client's output now, and has it closed. This is safe at any point of a command. */
  public void shed() {
    shed = true;
    output.discard();
    peer.dropOutput(this);
    sessions.flushSoon(this);
  }

  /** Also frees its waiting commands, which is safe unless the scheduler is running them. */
  public void shedWithInput() {
    shed();
    input.clear();
  }

  public boolean isShed() {
    return shed;
  }

  /** Whether the client is known to have left, so that it must not be handed an item. */
  public boolean hasLeft() {
    return shed || input.hasEnded();
  }

  public State state() {
    return state;
  }

  public boolean isEnded() {
    return state == State.CLOSED || state == State.ABORTED;
  }

  /** The connection is gone. */
  public void orphan() {
    input.end(null);
    output.discard();
    if (state == State.OPEN) {
      state = State.ORPHANED;
    }
  }

  void end(State how) {
    state = how;
    input.clear();
    if (how == State.ABORTED) {
      output.discard();
    }
  }

  public int database() {
    return database;
  }

  public void select(int index) {
    database = index;
  }

  public @Nullable Transaction transaction() {
    return transaction;
  }

  public void setTransaction(@Nullable Transaction begun) {
    if (transaction != null) {
      transaction.release(input);
    }
    transaction = begun;
  }

  /** What the client is blocked on, if it is. */
  public @Nullable Waiter waiter() {
    return waiter;
  }

  /** Whether it waits in a blocking command, here or on another node. */
  public boolean isBlocked() {
    return waiter != null || blockedElsewhere;
  }

  public void setBlockedElsewhere(boolean blocked) {
    blockedElsewhere = blocked;
  }

  public boolean isWatchBroken() {
    return watchBroken;
  }

  public boolean isSubscribed() {
    return subscriptions > 0;
  }

  /** Whether the client gets output that it has not asked for command by command. */
  public boolean isListener() {
    return isSubscribed() || details.has(ClientDetails.Mode.MONITOR);
  }

  public void countSubscriptions(int change) {
    subscriptions += change;
  }

  /** The bytes of replies that the client has yet to read, as far as is known here. */
  public long unread() {
    return unread + reply().size();
  }

  /** As {@link #unread()}, but zero while all of that may be written and merely unconfirmed. */
  public long backlog() {
    return unread() < Peer.UNCONFIRMED ? 0 : unread();
  }

  /** Whether its commands wait for the client to read. */
  public boolean isBacklogged() {
    return unread() > 2 * Peer.UNCONFIRMED
        && state == State.OPEN
        && (unread() > account.budget().mostUnread() || account.budget().isTight());
  }

  /** Counts bytes that went to the front, or, if negative, that the socket has taken. */
  public void countUnread(long change) {
    unread += change;
  }

  /** The memory that commands take which have come but not run. */
  public long queuedWeight() {
    return input.weight() + (transaction == null ? 0 : transaction.weight());
  }

  public long memoryUsage() {
    return queuedWeight() + backlog();
  }

  /** Where to write a message that answers no command. It never lands inside a reply. */
  public RespWriter pushes() {
    sessions.flushSoon(this);
    return output.pushes();
  }

  /** Whether a reply is begun and not finished. */
  public boolean isReplying() {
    return output.isReplying();
  }

  public void beginReply() {
    output.begin();
  }

  public void endReply() {
    output.end();
  }

  public void setReplyMode(ReplyMode mode) {
    output.setMode(mode);
  }
}
