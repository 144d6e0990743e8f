package dev.vesper.storage;

import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.Opened;
import dev.vesper.bus.BusMessage.Replies;
import dev.vesper.bus.BusMessage.Then;
import dev.vesper.bytes.Bytes;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.settings.OutputBufferLimits;
import dev.vesper.engine.Server;
import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.persistence.aof.AppendLog;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.InputQueue;
import dev.vesper.session.Peer;
import dev.vesper.session.ReplySpans;
import dev.vesper.session.Session;
import dev.vesper.type.Value;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A session's way back to its connection.
 *
 * <p>The front gets a window of replies at a time. The rest stays here, where it can be freed at
 * once if the client has to go.
 */
final class ClientOutput implements Peer {
  private static final Logger LOG = LoggerFactory.getLogger(ClientOutput.class);

  /** The front confirms one {@link BusMessage#WINDOW} while the next is on its way. */
  private static final int MOST_IN_FLIGHT = 2 * BusMessage.WINDOW;

  /** Replies that wait for the log, and the bytes of commands that they acknowledge. */
  private record Batch(List<Bytes> chunks, ReplySpans writes, long taken) {}

  private final Server server;
  private final Consumer<BusMessage> front;
  private final AppendLog log;
  private final Opened opened;
  private final AuthNotifier authNotifier;
  private final Deque<Batch> awaitingLog = new ArrayDeque<>(2);
  private final Deque<Bytes> unsent = new ArrayDeque<>(2);
  private long inFlight;
  private long mostInFlight = MOST_IN_FLIGHT;
  private boolean toldToClose;
  private long overSoftLimitSince = Value.NEVER;
  private boolean cut;

  ClientOutput(Server server, Consumer<BusMessage> front, AppendLog log, Opened opened) {
    this.log = log;
    this.server = server;
    this.front = front;
    this.opened = opened;
    this.authNotifier = new AuthNotifier(server, front, opened);
  }

  AuthNotifier authNotifier() {
    return authNotifier;
  }

  @Override
  public String remote() {
    return opened.remote();
  }

  @Override
  public String local() {
    return opened.local();
  }

  @Override
  public boolean isLoopback() {
    return opened.loopback();
  }

  @Override
  public boolean lingers() {
    return true;
  }

  @Override
  public void cut(Session session) {
    cut = true;
    dropOutput(session);
    if (session.isEnded()) {
      server.sessions().forget(session);
    }
  }

  @Override
  public void written(Session session, long bytes) {
    inFlight -= bytes;
    session.countUnread(-bytes);
    pass(session, List.of(), 0);
  }

  @Override
  public void sendAll(Session session) {
    mostInFlight = Long.MAX_VALUE;
    session.countUnread(-session.unread());
    pass(session, List.of(), 0);
  }

  @Override
  public void dropOutput(Session session) {
    awaitingLog.forEach(batch -> unsent.addAll(batch.chunks()));
    awaitingLog.clear();
    for (Bytes chunk = unsent.poll(); chunk != null; chunk = unsent.poll()) {
      session.account().release(chunk.array().length);
      session.countUnread(-chunk.length());
    }
  }

  @Override
  public void flush(Session session) {
    if (cut) {
      cut(session);
      return;
    }
    authNotifier.review(session);
    if (!session.isEnded() && isOverOutputLimit(session)) {
      LOG.warn(
          "Closing client {}, whose unread replies passed client-output-buffer-limit.", remote());
      server.statistics().count(Counter.CLIENT_OUTPUT_BUFFER_LIMIT_DISCONNECTIONS, 1);
      server.end(session, Session.State.ABORTED);
    }
    if (session.state() == Session.State.ABORTED) {
      dropOutput(session);
      front.accept(new Replies(opened.connection(), List.of(), 0, Then.ABORT));
      return;
    }
    // While the window is full, small replies gather in large chunks.
    long size = unsent.isEmpty() || session.isEnded() ? session.reply().size() : 0;
    InputQueue input = session.input();
    // A client that is blocked, or that reads only when it has written all, must not be paused.
    boolean takes =
        (input.isEmpty() || session.isBlocked() || session.isBacklogged())
            && (size > 0 || input.unacknowledged() >= BusMessage.LEAST_IN_FLIGHT);
    if (size > 0 || takes || session.isEnded()) {
      session.countUnread(size);
      server.statistics().count(Counter.TOTAL_NET_OUTPUT_BYTES, size);
      send(
          session,
          size > 0 ? session.reply().handOver() : List.of(),
          takes ? input.acknowledge() : 0);
    }
    if (!log.isBehind() && log.refusal() == null) {
      session.writeReplies().clear();
    }
  }

  /**
   * No reply leaves before the log has the writes that it confirms, or that it lets a client see.
   */
  private void send(Session session, List<Bytes> chunks, long taken) {
    if (!log.isBehind() && log.refusal() == null) {
      pass(session, chunks, taken);
      return;
    }
    ReplySpans writes = chunks.isEmpty() ? new ReplySpans() : session.writeReplies().take();
    awaitingLog.add(new Batch(chunks, writes, taken));
    if (log.isBehind()) {
      log.whenLogged(error -> logged(session, error));
    } else {
      logged(session, log.refusal());
    }
  }

  private void logged(Session session, @Nullable String error) {
    Batch batch = awaitingLog.poll();
    if (batch != null) {
      boolean stands = error == null || batch.writes().isEmpty();
      pass(
          session,
          stands ? batch.chunks() : withdraw(session, batch, Objects.requireNonNull(error)),
          batch.taken());
    }
  }

  private static List<Bytes> withdraw(Session session, Batch batch, String error) {
    List<Bytes> chunks = batch.writes().replace(batch.chunks(), error);
    session.countUnread(length(chunks) - length(batch.chunks()));
    session.account().charge(RespWriter.weight(chunks) - RespWriter.weight(batch.chunks()));
    return chunks;
  }

  /** Gives the front what its window has room for. */
  private void pass(Session session, List<Bytes> added, long taken) {
    List<Bytes> chunks = added;
    if (unsent.isEmpty() && added.size() <= 1 && inFlight < mostInFlight) {
      inFlight += length(added);
    } else {
      unsent.addAll(added);
      chunks = new ArrayList<>();
      while (!unsent.isEmpty() && inFlight < mostInFlight) {
        inFlight += unsent.getFirst().length();
        chunks.add(unsent.remove());
      }
    }
    boolean closes = session.state() == Session.State.CLOSED && !toldToClose && isAllOut(session);
    toldToClose |= closes;
    if (!cut && (closes || taken > 0 || !chunks.isEmpty())) {
      front.accept(
          new Replies(opened.connection(), chunks, taken, closes ? Then.CLOSE : Then.CONTINUE));
    }
  }

  private boolean isAllOut(Session session) {
    return unsent.isEmpty()
        && awaitingLog.isEmpty()
        && session.reply().size() == 0
        && !session.isReplying()
        && !session.isShed();
  }

  private static long length(List<Bytes> chunks) {
    long length = 0;
    for (int i = 0; i < chunks.size(); i++) {
      length += chunks.get(i).length();
    }
    return length;
  }

  private boolean isOverOutputLimit(Session session) {
    long backlog = session.backlog();
    if (backlog == 0) {
      overSoftLimitSince = Value.NEVER;
      return false;
    }
    OutputBufferLimits limits = server.config().get(NetworkSettings.CLIENT_OUTPUT_BUFFER_LIMIT);
    OutputBufferLimits.Limit limit =
        session.details().role() == ClientDetails.Role.REPLICA
            ? limits.replica()
            : session.isListener() ? limits.pubsub() : limits.normal();
    long now = server.keyspace().now();
    boolean overSoft = limit.softBytes() > 0 && backlog >= limit.softBytes();
    overSoftLimitSince = overSoft ? Math.min(overSoftLimitSince, now) : Value.NEVER;
    return (limit.hardBytes() > 0 && backlog >= limit.hardBytes())
        || (overSoft && (now - overSoftLimitSince) / 1000 > limit.softSeconds());
  }
}
