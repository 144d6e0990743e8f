package dev.vesper.storage;

import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.Opened;
import dev.vesper.bus.BusMessage.Replies;
import dev.vesper.bus.BusMessage.Then;
import dev.vesper.bytes.Bytes;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.engine.write.CommitBarrier;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.InputQueue;
import dev.vesper.session.Peer;
import dev.vesper.session.ReplyBuffer;
import dev.vesper.session.Session;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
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

  /** Replies that wait at the commit barrier, and the bytes of commands that they acknowledge. */
  private final class Held implements CommitBarrier.Listener {
    private final Session session;
    private final ReplyBuffer.Batch replies;
    private final long taken;
    private boolean passed;
    private @Nullable ErrorReply error;

    Held(Session session, ReplyBuffer.Batch replies, long taken) {
      this.session = session;
      this.replies = replies;
      this.taken = taken;
    }

    @Override
    public void passed(@Nullable ErrorReply refusal) {
      passed = true;
      error = refusal;
      release(session);
    }
  }

  private final Statistics statistics;
  private final Clients clients;
  private final Consumer<BusMessage> front;
  private final CommitBarrier barrier;
  private final OutputLimit limit;
  private final Opened opened;
  private final AuthNotifier authNotifier;
  private final Deque<Held> held = new ArrayDeque<>(2);
  private final Deque<Bytes> unsent = new ArrayDeque<>(2);
  private long inFlight;
  private long mostInFlight = MOST_IN_FLIGHT;
  private boolean toldToClose;

  private boolean cut;

  ClientOutput(
      Statistics statistics,
      Clients clients,
      CommitBarrier barrier,
      OutputLimit limit,
      Consumer<BusMessage> front,
      Opened opened) {
    this.barrier = barrier;
    this.limit = limit;
    this.statistics = statistics;
    this.clients = clients;
    this.front = front;
    this.opened = opened;
    this.authNotifier = new AuthNotifier(statistics, clients, front, opened);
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
  public boolean takesBlobs() {
    return true;
  }

  @Override
  public void cut(Session session) {
    cut = true;
    dropOutput(session);
    if (session.isEnded()) {
      clients.sessions().forget(session);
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
    held.forEach(each -> unsent.addAll(each.replies.chunks()));
    held.clear();
    for (Bytes chunk = unsent.poll(); chunk != null; chunk = unsent.poll()) {
      session.account().release(chunk.weight());
      session.countUnread(-chunk.length());
      chunk.release();
    }
  }

  @Override
  public void flush(Session session) {
    if (cut) {
      cut(session);
      return;
    }
    authNotifier.review(session);
    if (!session.isEnded() && limit.isPassedBy(session)) {
      LOG.warn(
          "Closing client {}, whose unread replies passed client-output-buffer-limit.", remote());
      statistics.count(Counter.CLIENT_OUTPUT_BUFFER_LIMIT_DISCONNECTIONS, 1);
      clients.end(session, Session.State.ABORTED);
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
    boolean checked = session.replies().takeDataMark() || !barrier.isReplicated();
    boolean waits = checked && !barrier.isOpen();
    // What a blocked command has seen is checked now, and its later reply stays behind that.
    if (size > 0 || takes || session.isEnded() || (waits && barrier.isReplicated())) {
      session.countUnread(size);
      statistics.count(Counter.TOTAL_NET_OUTPUT_BYTES, size);
      send(session, size > 0, takes ? input.acknowledge() : 0, waits);
    }
    if (!waits) {
      session.replies().confirmWrites();
    }
  }

  /**
   * No reply leaves before every copy has the writes that it confirms, or that it lets a client
   * see.
   */
  private void send(Session session, boolean withReplies, long taken, boolean waits) {
    if (!waits && held.isEmpty()) {
      pass(session, withReplies ? session.reply().handOver() : List.of(), taken);
      return;
    }
    Held last =
        new Held(
            session,
            withReplies ? session.replies().handOverUnconfirmed() : ReplyBuffer.noReplies(),
            taken);
    held.add(last);
    if (waits) {
      barrier.await(last);
    } else {
      last.passed(null);
    }
  }

  private void release(Session session) {
    while (!held.isEmpty() && held.getFirst().passed) {
      ErrorReply error = held.getFirst().error;
      if (error != null && barrier.isReplicated()) {
        // Nobody can tell what has become of these commands.
        dropOutput(session);
        clients.end(session, Session.State.ABORTED);
        return;
      }
      Held first = held.remove();
      pass(
          session,
          error == null ? first.replies.chunks() : withdraw(session, first.replies, error),
          first.taken);
    }
  }

  private static List<Bytes> withdraw(Session session, ReplyBuffer.Batch batch, ErrorReply error) {
    List<Bytes> chunks = batch.withWritesRefused(error);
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
      while (BusMessage.fitsWindow(unsent.peek(), inFlight, mostInFlight)) {
        inFlight += unsent.getFirst().length();
        chunks.add(unsent.remove());
      }
    }
    boolean closes = session.state() == Session.State.CLOSED && !toldToClose && isAllOut(session);
    toldToClose |= closes;
    if (cut) {
      chunks.forEach(Bytes::release);
    } else if (closes || taken > 0 || !chunks.isEmpty()) {
      front.accept(
          new Replies(opened.connection(), chunks, taken, closes ? Then.CLOSE : Then.CONTINUE));
    }
  }

  private boolean isAllOut(Session session) {
    return unsent.isEmpty()
        && held.isEmpty()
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
}
