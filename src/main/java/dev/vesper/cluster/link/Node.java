package dev.vesper.cluster.link;

import dev.vesper.bytes.Bytes;
import io.vertx.core.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A running node, this one included, and the links with it.
 *
 * <p>Time is counted in this node's own ticks, so one that was stopped for a while does not wake to
 * find all others late.
 */
public final class Node {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final Mesh mesh;
  private final String member;
  private final Function<Packet, Future<Void>> sender;
  private Uplink uplink;
  private @Nullable Channel downlink;
  private @Nullable NodeInfo nodeInfo;
  private boolean up;
  private long ticks;
  private long answeredTick;
  private long heardTick;

  Node(Mesh mesh, String member, Function<Packet, Future<Void>> sender) {
    this.mesh = mesh;
    this.member = member;
    this.sender = sender;
    this.uplink = new Uplink(this, new Channel(mesh, this, Packet.Kind.REQUESTS, mesh.newEpoch()));
  }

  /** Whether it answers. What is sent to a node that does not is sent in vain. */
  public boolean isUp() {
    return up;
  }

  public Uplink uplink() {
    return uplink;
  }

  /** Null until it has been heard, which a node that is up has. */
  public @Nullable NodeInfo nodeInfo() {
    return nodeInfo;
  }

  /** Its id on the bus. */
  String member() {
    return member;
  }

  void setNodeInfo(NodeInfo latest) {
    nodeInfo = latest;
  }

  boolean isWelcome() {
    return nodeInfo != null && mesh.host().welcomes(nodeInfo);
  }

  /** Whether it has said nothing for so many ticks. */
  boolean isSilent(long limit) {
    return ticks - heardTick > limit;
  }

  void tick(long timeout) {
    ticks++;
    if (ticks - answeredTick > timeout) {
      answeredTick = ticks;
      setDown("it does not answer");
    }
    if (isSilent(timeout)) {
      closeDownlink();
    }
    ping();
  }

  void ping() {
    uplink.channel().write(Frame.PING, Bytes.of(ticks));
  }

  void answered(long tick) {
    answeredTick = Math.max(answeredTick, tick);
    if (!up && isWelcome()) {
      up = true;
      LOG.info("Node {} is up.", this);
      mesh.changed();
    }
  }

  private void setDown(String why) {
    if (up) {
      up = false;
      LOG.warn("Node {} is down: {}.", this, why);
      mesh.changed();
      // Its blocked clients would take items that can no longer reach them.
      closeDownlink();
    }
    uplink.channel().close();
  }

  private void closeDownlink() {
    if (downlink != null) {
      downlink.close();
    }
  }

  void renewUplink() {
    uplink = new Uplink(this, new Channel(mesh, this, Packet.Kind.REQUESTS, mesh.newEpoch()));
  }

  Future<Void> send(Packet.Kind kind, long epoch, long number, Bytes data) {
    Future<Void> sent;
    try {
      sent = sender.apply(new Packet(kind, mesh.self(), epoch, number, data));
    } catch (IllegalStateException e) {
      // The bus can fail a message twice when its connection is refused, and then throws.
      sent = Future.failedFuture(e);
    }
    return sent.onFailure(cause -> mesh.later(() -> undelivered(kind, epoch)));
  }

  private void undelivered(Packet.Kind kind, long epoch) {
    if (kind == Packet.Kind.REQUESTS && epoch == uplink.channel().epoch()) {
      setDown("it cannot be reached");
    } else if (kind == Packet.Kind.REPLIES && downlink != null && epoch == downlink.epoch()) {
      closeDownlink();
    }
  }

  void receive(Packet packet) {
    if (packet.kind() == Packet.Kind.REQUESTS) {
      heardTick = ticks;
      takeRequests(packet);
    } else if (packet.epoch() == uplink.channel().epoch()) {
      if (packet.kind() == Packet.Kind.RESET) {
        uplink.channel().close();
      } else {
        uplink.channel().receive(packet);
      }
    }
  }

  /** Once a later epoch has begun, nothing of an earlier one runs. */
  private void takeRequests(Packet packet) {
    if (downlink == null || packet.epoch() > downlink.epoch()) {
      closeDownlink();
      downlink = new Channel(mesh, this, Packet.Kind.REPLIES, packet.epoch());
      downlink.readBy(new Downlink(mesh, this, downlink));
    }
    if (packet.epoch() == downlink.epoch()) {
      downlink.receive(packet);
      if (downlink.isClosed()) {
        send(Packet.Kind.RESET, packet.epoch(), 0, Bytes.EMPTY);
      }
    }
  }

  void close() {
    up = false;
    uplink.channel().close();
    closeDownlink();
  }

  @Override
  public String toString() {
    return nodeInfo == null
        ? member
        : NodeInfo.shortId(nodeInfo.id()) + " at " + nodeInfo.address();
  }
}
