package dev.vesper.storage;

import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.Opened;
import dev.vesper.bus.BusMessage.Replies;
import dev.vesper.bus.BusMessage.Then;
import dev.vesper.command.Scheduler;
import dev.vesper.command.Server;
import dev.vesper.command.Statistics.Counter;
import dev.vesper.config.NetworkSettings;
import dev.vesper.config.OutputBufferLimits;
import dev.vesper.persistence.aof.AppendLog;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.InputQueue;
import dev.vesper.session.Peer;
import dev.vesper.session.ReplySpans;
import dev.vesper.session.Session;
import dev.vesper.type.Bytes;
import dev.vesper.type.Value;
import java.util.List;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A session's way back to its connection. */
final class Link implements Peer {
  private static final Logger LOG = LoggerFactory.getLogger(Link.class);

  private final Server server;
  private final Consumer<BusMessage> front;
  private final AppendLog log;
  private final Opened opened;
  private final Admission admission;
  private long overSoftLimitSince = Value.NEVER;
  private boolean cut;

  Link(Server server, Consumer<BusMessage> front, AppendLog log, Opened opened) {
    this.log = log;
    this.server = server;
    this.front = front;
    this.opened = opened;
    this.admission = new Admission(server, front, opened);
  }

  Admission admission() {
    return admission;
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

  /** The connection is gone, so nothing more is sent. */
  void cut() {
    cut = true;
  }

  @Override
  public void flush(Session session) {
    if (cut) {
      session.reply().truncate(0);
      return;
    }
    admission.review(session);
    if (!session.isEnded() && isOverOutputLimit(session)) {
      LOG.warn(
          "Closing client {}, whose unread replies passed client-output-buffer-limit.", remote());
      server.statistics().count(Counter.CLIENT_OUTPUT_BUFFER_LIMIT_DISCONNECTIONS, 1);
      server.end(session, Session.State.ABORTED);
    }
    Then then =
        switch (session.state()) {
          case OPEN, ORPHANED -> Then.CONTINUE;
          case CLOSED -> Then.CLOSE;
          case ABORTED -> Then.ABORT;
        };
    long size = session.reply().size();
    InputQueue input = session.input();
    // A client that is blocked, or that reads only when it has written all, must not be paused.
    boolean takes = input.isEmpty() || session.isBlocked() || Scheduler.isBacklogged(session);
    if (size > 0
        || then != Then.CONTINUE
        || (takes && input.unacknowledged() >= BusMessage.WINDOW)) {
      session.countUnread(size);
      server.statistics().count(Counter.TOTAL_NET_OUTPUT_BYTES, size);
      long taken = takes ? input.acknowledge() : 0;
      send(session, new Replies(opened.connection(), session.reply().drain(), taken, then));
    }
  }

  /**
   * No reply leaves before the log has the writes that it confirms, or that it lets a client see.
   */
  private void send(Session session, Replies replies) {
    if (!log.isBehind()) {
      session.writeReplies().clear();
      front.accept(replies);
      return;
    }
    ReplySpans writes = session.writeReplies().take();
    log.whenLogged(
        error -> front.accept(error == null ? replies : withdraw(session, replies, writes, error)));
  }

  private static Replies withdraw(
      Session session, Replies replies, ReplySpans writes, String error) {
    List<Bytes> chunks = writes.replace(replies.chunks(), error);
    session.countUnread(length(chunks) - length(replies.chunks()));
    return new Replies(replies.connection(), chunks, replies.taken(), replies.then());
  }

  private static long length(List<Bytes> chunks) {
    return chunks.stream().mapToLong(Bytes::length).sum();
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
