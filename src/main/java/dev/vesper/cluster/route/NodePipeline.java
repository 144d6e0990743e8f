package dev.vesper.cluster.route;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Frame;
import dev.vesper.cluster.link.Uplink;
import dev.vesper.session.Peer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * One client's commands on their way to one node, which runs them in order as its proxy session.
 */
final class NodePipeline implements Uplink.Client {
  private final PendingRequests pending;
  private final Uplink uplink;
  private final long number;
  private final Deque<Consumer<EncodedReply>> awaited = new ArrayDeque<>();
  private final ReplySplitter splitter = new ReplySplitter(this::complete);
  private long contextSent = -1;
  private long unconfirmed;
  private boolean open = true;

  NodePipeline(PendingRequests pending, Uplink uplink) {
    this.pending = pending;
    this.uplink = uplink;
    this.number = uplink.add(this);
  }

  boolean isOpen() {
    return open;
  }

  boolean isBusy() {
    return !awaited.isEmpty();
  }

  /** The receiver gets exactly one reply, whatever becomes of the link. */
  void send(Bytes[] command, Consumer<EncodedReply> receiver) {
    if (contextSent != pending.contextVersion()) {
      contextSent = pending.contextVersion();
      tell(Frame.INTRODUCE, pending.context().toWords());
    }
    awaited.add(receiver);
    uplink.channel().write(number, command);
  }

  void tell(Frame frame, Bytes... words) {
    if (open) {
      uplink.channel().write(frame, number, words);
    }
  }

  /** Lets the other node send more. It holds back as it would for a client that does not read. */
  void confirm() {
    if (unconfirmed >= Peer.UNCONFIRMED) {
      tell(Frame.TAKEN, Bytes.of(unconfirmed));
      unconfirmed = 0;
    }
  }

  /** The proxy session answers what it can answer now, and ends. */
  void leave() {
    tell(Frame.LEAVE);
    open = false;
  }

  /** Nobody will take the proxy session's replies, so it must not wait for that. */
  void close() {
    tell(Frame.GONE);
    open = false;
    uplink.remove(number);
  }

  @Override
  public void replies(Bytes bytes) {
    unconfirmed += bytes.length();
    if (pending.session().keep(bytes.length())) {
      splitter.feed(bytes);
      pending.advance();
    }
  }

  private void complete(List<Bytes> pieces) {
    EncodedReply reply = new EncodedReply(pieces);
    pending.session().account().release(reply.size());
    awaited.remove().accept(reply);
  }

  @Override
  public void dismissed() {
    open = false;
    if (isBusy()) {
      pending.hangUp();
    }
  }

  @Override
  public void lost() {
    open = false;
    if (isBusy() && pending.prefersHangUp()) {
      awaited.clear();
      pending.hangUp();
      return;
    }
    EncodedReply unknown = EncodedReply.error(Errors.UNKNOWN);
    while (isBusy()) {
      awaited.remove().accept(unknown);
    }
    pending.advance();
  }
}
