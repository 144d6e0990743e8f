package dev.vesper.replication;

import dev.vesper.admin.server.ServerInfo;
import dev.vesper.bytes.Bytes;
import dev.vesper.config.settings.ReplicationSettings.Address;
import dev.vesper.session.Session;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Replication between the copies of a shard, where the cluster says who follows whom. */
public final class ShardReplication {
  /** A point in a stream, and the database that it is in there. */
  public record Position(String id, long offset, int database) {}

  private static final Address NOBODY = new Address("?", 0);

  private final Replication replication;
  private final ReplicationStream stream;
  private final Follower follower;

  public ShardReplication(Replication replication) {
    this.replication = replication;
    this.stream = replication.stream;
    this.follower = replication.follower;
  }

  /** Between commands. Takes no writes from clients, and follows nobody. */
  public void standBy() {
    replication.demote(NOBODY);
    dropReplicas();
  }

  public void dropReplicas() {
    replication.replicas.dropAll("this node is not the primary");
  }

  /** False while there is a link, data is loading, or it is too soon after a refusal. */
  public boolean mayFollow() {
    return follower.mayConnect();
  }

  /** The address is only for INFO and the log. */
  public void follow(Address primary, MasterConnection connection) {
    if (!primary.equals(replication.master())) {
      replication.demote(primary);
    }
    follower.open(primary, connection, false);
  }

  /** Whether the data is that of the primary's stream, up to {@link #offset()}. */
  public boolean isFollowing() {
    return follower.isConnected();
  }

  /** Between commands. Goes on with the stream under a new name. */
  public void lead() {
    if (!stream.isRecording()) {
      stream.begin(ServerInfo.randomId(), stream.offset());
    }
    replication.lead();
  }

  public long offset() {
    return stream.offset();
  }

  /** On the primary, the offset after the last effect. */
  public long lastWrite() {
    return stream.lastWrite();
  }

  /** Null if the data is no stream's. */
  public @Nullable Position position() {
    return stream.isRecording()
        ? new Position(stream.id(), stream.offset(), follower.streamDatabase())
        : null;
  }

  /** For data that has just been loaded, so that it need not be copied again. */
  public void resumeAt(Position position) {
    follower.resumeAt(position.id(), position.offset(), position.database());
  }

  /** On a replica, the listener hears whenever commands have been applied up to the offset. */
  public void onApplied(Runnable listener) {
    stream.onApplied(listener);
  }

  /** The listener hears that a command of the primary has failed here. */
  public void onDiverged(Runnable listener) {
    follower.onDiverged(listener);
  }

  /**
   * Lets small writes gather while the replicas have yet to log up to an offset, as a message costs
   * them more than a command does.
   */
  public void gatherWhile(LongPredicate unconfirmed) {
    stream.gatherWhile(unconfirmed);
  }

  /** Between commands. Sends what has gathered. */
  public void sendGathered() {
    stream.send();
  }

  /** The same, unless the replicas have yet to confirm what was sent before. */
  public void sendIfConfirmed() {
    stream.sendIfConfirmed();
  }

  /** On the primary: a replica has logged the stream so far. */
  public void acknowledged(Session session, long offset) {
    Replica replica = replication.replicas.of(session);
    replica.heardAt = replication.replicas.now();
    replica.acknowledged = Math.max(replica.acknowledged, offset);
    replication.waits.review();
  }

  /** Whether a replica waits for a snapshot, or is being sent one. */
  public boolean needsSnapshot(Session session) {
    Replica.State state = replication.replicas.of(session).state;
    return state != Replica.State.INTRODUCED && state != Replica.State.ONLINE;
  }

  /** Between commands. Sends the replicas a command that is about no database. */
  public void send(Bytes... command) {
    stream.append(0, command);
  }
}
