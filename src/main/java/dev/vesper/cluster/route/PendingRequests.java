package dev.vesper.cluster.route;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.Node;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.shard.Primaries;
import dev.vesper.engine.client.Clients;
import dev.vesper.session.Session;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One client's commands that are under way to other nodes, and their replies in order.
 *
 * <p>They are all routed by one slot map, and a newer map waits until they are over. A node that
 * refuses one, because its slot has moved or it is not the primary, also refuses all that follow
 * it. When the last is back they go out again in their first order, by the map that came with the
 * refusal. So no command overtakes an earlier one on the same key.
 */
final class PendingRequests {
  /** Commands may be under way together only in the same lane. */
  enum Lane {
    KEYS,
    MESSAGES,
    ALONE
  }

  /** The place of one command's reply. */
  static final class ReplySlot implements Consumer<EncodedReply> {
    private final PendingRequests pending;
    private final long order;
    private final long requestBytes;
    private @Nullable EncodedReply reply;

    private ReplySlot(PendingRequests pending, long order, long requestBytes) {
      this.pending = pending;
      this.order = order;
      this.requestBytes = requestBytes;
    }

    @Override
    public void accept(EncodedReply encoded) {
      reply = encoded;
      pending.heldBytes += encoded.size();
      pending.session.account().charge(encoded.size());
    }
  }

  private record Refused(long order, Runnable again) {}

  private static final int MOST_COMMANDS = 1024;
  private static final int MOST_REQUEST_BYTES = 1 << 20;

  private final Clients clients;
  private final Mesh mesh;
  private final Session session;
  private final Deque<ReplySlot> replySlots = new ArrayDeque<>();
  private final Map<String, NodePipeline> pipelines = new HashMap<>();
  private final List<Refused> refused = new ArrayList<>(0);
  private final Ownership ownership;
  private final Primaries primaries;
  private @Nullable SlotMap map;
  private @Nullable Metadata metadata;
  private @Nullable ClientContext context;
  private Lane lane = Lane.ALONE;
  private long contextVersion;
  private long attempt;
  private long issued;
  private long requestBytes;
  private long heldBytes;
  private boolean mayHaveChanged = true;

  PendingRequests(
      Clients clients, Mesh mesh, Ownership ownership, Primaries primaries, Session session) {
    this.primaries = primaries;
    this.clients = clients;
    this.mesh = mesh;
    this.ownership = ownership;
    this.session = session;
  }

  Session session() {
    return session;
  }

  boolean isIdle() {
    return replySlots.isEmpty();
  }

  /** The map to route by. */
  SlotMap map() {
    return Objects.requireNonNull(map);
  }

  /** Whether slots have moved since then. A node's map comes ahead of its replies. */
  boolean isOutdated() {
    return map().version() != Objects.requireNonNull(ownership.map()).version();
  }

  /** Whether a command of this lane may set out now. */
  boolean admits(Lane next) {
    return isIdle()
        || (next == lane
            && lane != Lane.ALONE
            && refused.isEmpty()
            && isRoutedByLatest()
            && replySlots.size() < MOST_COMMANDS
            && requestBytes < MOST_REQUEST_BYTES);
  }

  @SuppressWarnings("ReferenceEquality") // Each revision is learned once.
  private boolean isRoutedByLatest() {
    return metadata == ownership.metadata() && map().equals(ownership.map());
  }

  private void routeByLatest() {
    map = ownership.map();
    metadata = ownership.metadata();
  }

  /** Changes whenever the slot goes to another node, even if it comes back. */
  String tenure(int slot) {
    return map().version(slot) + " " + (metadata == null ? 0 : metadata.epoch(map().owner(slot)));
  }

  ReplySlot issue(Lane next, Bytes[] args) {
    if (isIdle()) {
      lane = next;
      routeByLatest();
    }
    long bytes = 0;
    for (Bytes arg : args) {
      bytes += arg.length();
    }
    requestBytes += bytes;
    session.account().charge(bytes);
    ReplySlot replySlot = new ReplySlot(this, issued++, bytes);
    replySlots.add(replySlot);
    return replySlot;
  }

  /** The way to a shard's primary, or null if there is none. */
  @Nullable NodePipeline toShard(String shard) {
    String primary = Primaries.idOf(metadata, shard);
    NodePipeline known = primary == null ? null : pipelines.get(primary);
    if (known != null && known.isOpen()) {
      return known;
    }
    return primary != null && isServed(shard) ? pipeline(primary) : null;
  }

  boolean isServed(String shard) {
    return primaries.of(metadata, shard) != null;
  }

  /** The way to a node, or null if that is down. */
  @Nullable NodePipeline pipeline(String nodeId) {
    NodePipeline pipeline = pipelines.get(nodeId);
    if (pipeline == null || !pipeline.isOpen()) {
      Node node = mesh.node(nodeId);
      if (node == null) {
        return null;
      }
      // Each start of a gateway has a new id.
      pipelines.values().removeIf(old -> !old.isOpen() && !old.isBusy());
      pipeline = new NodePipeline(this, node.uplink());
      pipelines.put(nodeId, pipeline);
    }
    return pipeline;
  }

  /** A node has refused a command of this reply slot. */
  void retry(ReplySlot replySlot, Runnable again) {
    refused.add(new Refused(replySlot.order, again));
  }

  /** A command has run here, so the client may have another user, database or protocol. */
  void sessionChanged() {
    mayHaveChanged = true;
  }

  /** A proxy session has run a command that may have left it unlike its client. */
  void resendContext() {
    attempt++;
    mayHaveChanged = true;
  }

  long contextVersion() {
    if (mayHaveChanged) {
      mayHaveChanged = false;
      ClientContext current = ClientContext.of(session, attempt);
      if (!current.equals(context)) {
        context = current;
        contextVersion++;
      }
    }
    return contextVersion;
  }

  ClientContext context() {
    return Objects.requireNonNull(context);
  }

  /** Those on which a command is waiting. */
  Stream<NodePipeline> busyPipelines() {
    return pipelines.values().stream().filter(NodePipeline::isBusy);
  }

  /** A failover is over, which refused commands may have waited for. */
  void resume() {
    if (!refused.isEmpty()) {
      advance();
    }
  }

  /** Replies have come. */
  void advance() {
    if (session.isEnded()) {
      return;
    }
    if (!refused.isEmpty() && !primaries.isAnyAwaited() && busyPipelines().findAny().isEmpty()) {
      sendAgain();
    }
    deliver();
    if (heldBytes > session.account().budget().largestReply()) {
      clients.end(session, Session.State.ABORTED);
    } else {
      confirm();
      clients.sessions().runSoon(session);
    }
  }

  void confirm() {
    if (!session.isBacklogged()) {
      pipelines.values().forEach(NodePipeline::confirm);
    }
  }

  private void sendAgain() {
    List<Refused> again = new ArrayList<>(refused);
    refused.clear();
    again.sort(Comparator.comparingLong(Refused::order));
    routeByLatest();
    resendContext();
    again.forEach(each -> each.again().run());
  }

  /** Gives the client the replies that are next in line. */
  void deliver() {
    for (ReplySlot first = replySlots.peek();
        first != null && first.reply != null;
        first = replySlots.peek()) {
      replySlots.remove();
      requestBytes -= first.requestBytes;
      heldBytes -= first.reply.size();
      session.beginReply();
      first.reply.writeTo(session.reply());
      session.endReply();
      session.setBlockedElsewhere(false);
      session.account().release(first.requestBytes + first.reply.size());
    }
  }

  /**
   * A queue's worker is nearly always in a blocking command when the primary goes. Its library
   * connects again after a closed socket, and gives up after an error that it does not know.
   */
  boolean prefersHangUp() {
    return metadata != null && session.isBlocked();
  }

  /** A reply will never come, and no later one may take its place. */
  void hangUp() {
    clients.end(session, Session.State.CLOSED);
  }

  void close() {
    pipelines.values().forEach(NodePipeline::close);
  }
}
