package dev.vesper.cluster.failover;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Frame;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.link.Uplink;
import dev.vesper.replication.MasterConnection;
import dev.vesper.session.Peer;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A replica's connection to its primary: one client of the link between their nodes. */
final class PrimaryLink implements MasterConnection, Uplink.Client {
  private final Uplink uplink;
  private final NodeInfo self;
  private final long epoch;
  private final Runnable onStamp;
  private final long number;
  private @Nullable Listener listener;
  private long unconfirmed;
  private boolean stamped;
  private long stamp;
  private long offset = Progress.NONE;

  /** The action runs before each new stamp is answered. */
  PrimaryLink(Uplink uplink, NodeInfo self, long epoch, Runnable onStamp) {
    this.uplink = uplink;
    this.self = self;
    this.epoch = epoch;
    this.onStamp = onStamp;
    this.number = uplink.add(this);
  }

  long epoch() {
    return epoch;
  }

  /** Tells the primary that the log has its stream so far. */
  void logged(long latest) {
    offset = latest;
    if (stamped) {
      tell(Frame.LOGGED, Bytes.of(offset), Bytes.of(stamp));
    }
  }

  @Override
  public void stamp(long latest) {
    onStamp.run();
    stamped = true;
    stamp = latest;
    logged(offset);
  }

  @Override
  public Future<Void> open(Listener opener) {
    listener = opener;
    tell(Frame.FOLLOW, Bytes.of(self.address()), Bytes.of(self.id()), Bytes.of(epoch));
    return Future.succeededFuture();
  }

  @Override
  public boolean isTrusted() {
    return true;
  }

  @Override
  public void send(List<Bytes> command) {
    if (listener != null) {
      uplink.channel().write(number, command.toArray(Bytes[]::new));
    }
  }

  /** The answers to stamps do that. */
  @Override
  public void keepAlive() {}

  /** The primary holds back as it would for a client that does not read. */
  @Override
  public void setReading(boolean on) {
    if (on && unconfirmed >= Peer.UNCONFIRMED) {
      tell(Frame.TAKEN, Bytes.of(unconfirmed));
      unconfirmed = 0;
    }
  }

  @Override
  public void replies(Bytes bytes) {
    unconfirmed += bytes.length();
    if (listener != null) {
      listener.read(Bytes.wrap(bytes.toArray()));
    }
  }

  @Override
  public void close() {
    tell(Frame.GONE);
    listener = null;
    uplink.remove(number);
  }

  @Override
  public void dismissed() {
    broken("it has closed the link");
  }

  @Override
  public void lost() {
    broken("the link between the nodes was lost");
  }

  private void broken(String why) {
    if (listener != null) {
      listener.broken(why);
    }
  }

  private void tell(Frame frame, Bytes... words) {
    if (listener != null) {
      uplink.channel().write(frame, number, words);
    }
  }
}
