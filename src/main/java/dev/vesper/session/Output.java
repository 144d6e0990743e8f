package dev.vesper.session;

import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session.ReplyMode;
import org.jspecify.annotations.Nullable;

/**
 * A session's replies and pushes until its peer takes them.
 *
 * <p>When there is no room for more, a command that has changed nothing fails. Otherwise the client
 * would miss a reply or a message, so it is shed: its output is freed at once, and the scheduler
 * ends it when no command is in the middle of anything.
 */
final class Output implements RespWriter.Owner {
  private final Session session;
  private final Sessions sessions;
  private final RespWriter reply;
  private final ReplySpans writeReplies = new ReplySpans();
  private ReplyMode mode = ReplyMode.ON;
  private boolean replying;
  private long replyStart;
  private @Nullable RespWriter heldPushes;

  Output(Session session, Sessions sessions, Account account) {
    this.session = session;
    this.sessions = sessions;
    this.reply = new RespWriter(account, this);
  }

  @Override
  public boolean mayRefuse() {
    return sessions.commandHasChangedNothing();
  }

  /** The few bytes that answer a short request are worth an overdraft. */
  @Override
  public boolean overdraws(long bytes) {
    boolean small = replying && session.account().held() + bytes <= Budget.SMALL / 4;
    if (!small) {
      session.shed();
    }
    return small;
  }

  RespWriter reply() {
    return reply;
  }

  RespWriter pushes() {
    if (!replying || reply.isDiscarding()) {
      return reply;
    }
    if (heldPushes == null) {
      heldPushes = new RespWriter(session.account(), this);
    }
    heldPushes.setResp3(reply.isResp3());
    return heldPushes;
  }

  void discard() {
    reply.discard();
    writeReplies.clear();
    if (heldPushes != null) {
      heldPushes.discard();
    }
  }

  boolean isReplying() {
    return replying;
  }

  void begin() {
    replying = true;
    replyStart = reply.size();
  }

  void end() {
    replying = false;
    reply.liftLimit();
    if (mode != ReplyMode.ON) {
      withhold();
    }
    if (heldPushes != null) {
      heldPushes.drain().forEach(reply::raw);
      heldPushes = null;
    }
  }

  void markAsWrite() {
    if (reply.size() > replyStart && mode == ReplyMode.ON) {
      writeReplies.add(replyStart, reply.size());
    }
  }

  ReplySpans writeReplies() {
    return writeReplies;
  }

  void setMode(ReplyMode next) {
    mode = next == ReplyMode.SKIP_NEXT && mode == ReplyMode.OFF ? ReplyMode.OFF : next;
  }

  void keep() {
    replyStart = reply.size();
  }

  private void withhold() {
    reply.truncate(replyStart);
    if (mode != ReplyMode.OFF) {
      mode = mode == ReplyMode.SKIP_NEXT ? ReplyMode.SKIP_THIS : ReplyMode.ON;
    }
  }
}
