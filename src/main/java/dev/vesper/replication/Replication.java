package dev.vesper.replication;

import dev.vesper.admin.server.ServerInfo;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.command.Gate;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.config.settings.ReplicationSettings.Address;
import dev.vesper.engine.Server;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.session.Session;
import dev.vesper.session.Waiter;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A server's role, master or replica, and all that follows from it. */
public final class Replication {
  private static final Logger LOG = LoggerFactory.getLogger(Replication.class);
  private static final String DEMOTED =
      "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)";
  private static final long CHECK_MILLIS = 1000;

  final Server server;
  final Replicas replicas;
  final ReplicationStream stream;
  final Follower follower;
  final Failover failover;
  final WaitCommands waits;

  private final Persistence persistence;
  private final FullSync fullSync;
  private final Gate gate = this::refusal;
  private long checkedAt;
  private long pingedAt;

  public Replication(Server server, Vertx vertx, Persistence persistence, int port) {
    this.server = server;
    this.persistence = persistence;
    DiskThread thread = persistence.thread("replication");
    replicas = new Replicas(server);
    stream = new ReplicationStream(server, replicas::stream);
    fullSync =
        new FullSync(
            server,
            replicas,
            stream,
            persistence.snapshots(),
            thread,
            () -> scratchFile(server, "to-replicas", port));
    follower = new Follower(server, vertx, persistence, stream, replicas, thread, port);
    failover = new Failover(this);
    waits = new WaitCommands(this, persistence.aof());

    new ReplicationCommands(this).register(server.commands());
    failover.register(server.commands());
    waits.register(server.commands());
    server.info().add(Info.Section.REPLICATION, this::describe);
    server.housekeeping().add(this::maintain);
    server.config().onChange(ReplicationSettings.MIN_REPLICAS_TO_WRITE, this::applyRole);
    server.setStaleWhen(this::isStale);
    persistence.loading().onReload(this::dataReplaced);
    persistence.shutdown().onEnd(this::stop);
    applyRole();
  }

  /** The port keeps apart the files of servers that share a directory. */
  static Path scratchFile(Server server, String purpose, int port) {
    return server
        .config()
        .get(PersistenceSettings.DIR)
        .resolve("sync-" + purpose + "-" + port + ".rdb");
  }

  /** Null for a master. */
  @Nullable Address master() {
    return server.config().get(ReplicationSettings.REPLICAOF).orElse(null);
  }

  /**
   * Becomes a replica of this master, and keeps the replication stream in case the master has it
   * too.
   */
  void follow(Address master) {
    LOG.info("Becoming a replica of {}.", master);
    follower.disconnect();
    stream.send();
    server.config().assign(ReplicationSettings.REPLICAOF, Optional.of(master));
    applyRole();
    for (Session session : List.copyOf(server.sessions().all())) {
      Waiter waiter = session.waiter();
      if (waiter != null) {
        server.scheduler().unblock(waiter, DEMOTED);
        server.end(session, Session.State.CLOSED);
      }
    }
  }

  void promote() {
    LOG.info("Becoming a master.");
    follower.disconnect();
    stream.rename(ServerInfo.randomId());
    replicas.dropAll("the stream has a new name");
    replicas.markAlone();
    server.config().assign(ReplicationSettings.REPLICAOF, Optional.empty());
    applyRole();
  }

  /** Queues a replica for a snapshot. */
  void startFullSync(Replica replica) {
    if (!stream.isRecording()) {
      stream.begin(ServerInfo.randomId(), stream.offset());
      applyRole();
    }
    replicas.attach(replica, Replica.State.QUEUED);
    serveQueued();
  }

  private void serveQueued() {
    if (master() == null || follower.isConnected()) {
      follower.catchUp();
      fullSync.startIfDue(master() == null ? 0 : follower.streamDatabase());
    }
  }

  private void applyRole() {
    boolean replica = master() != null;
    server.keyspace().setFrozen(Keyspace.Freeze.REPLICA, replica);
    server.effects().removeSink(stream);
    if (!replica && stream.isRecording()) {
      server.effects().addSink(stream);
    }
    if (replica || server.config().get(ReplicationSettings.MIN_REPLICAS_TO_WRITE) > 0) {
      server.dispatcher().close(gate);
    } else {
      server.dispatcher().open(gate);
    }
  }

  private @Nullable String refusal(Session session, Command command, Bytes[] args) {
    Config config = server.config();
    if (session.isInternal()) {
      return null;
    }
    if (master() == null) {
      boolean lacking =
          command.has(Flag.WRITE)
              && config.get(ReplicationSettings.MIN_REPLICAS_MAX_LAG) > 0
              && replicas.countGood() < config.get(ReplicationSettings.MIN_REPLICAS_TO_WRITE);
      return lacking ? "NOREPLICAS Not enough good replicas to write." : null;
    }
    if (command.has(Flag.WRITE) && config.get(ReplicationSettings.REPLICA_READ_ONLY)) {
      return "READONLY You can't write against a read only replica.";
    }
    return isStale() && !command.has(Flag.STALE) ? Gate.STALE : null;
  }

  private boolean isStale() {
    return master() != null
        && !follower.isConnected()
        && !server.config().get(ReplicationSettings.REPLICA_SERVE_STALE_DATA);
  }

  private void maintain() {
    if (persistence.shutdown().hasEnded()) {
      return;
    }
    if (!persistence.loading().isUnderWay()) {
      serveQueued();
    }
    failover.advance();
    if (Math.abs(now() - checkedAt) >= CHECK_MILLIS) {
      checkedAt = now();
      replicas.check();
      Address master = master();
      if (master == null) {
        checkAsMaster();
      } else {
        follower.check();
        follower.connect(master);
      }
    }
  }

  private void checkAsMaster() {
    Config config = server.config();
    long ttl = config.get(ReplicationSettings.REPL_BACKLOG_TTL);
    if (!replicas.isEmpty()) {
      // During a pause the offset must stand still, for a replica to be able to reach it.
      if ((now() - pingedAt) / 1000 >= config.get(ReplicationSettings.REPL_PING_REPLICA_PERIOD)
          && !server.pause().isActive()) {
        pingedAt = now();
        stream.relay(Bytes.of("PING"));
      }
    } else if (stream.isRecording() && ttl > 0 && replicas.secondsAlone() > ttl) {
      stream.end();
      applyRole();
    }
  }

  /** Data that comes from a file is no longer what the stream made. */
  private void dataReplaced() {
    follower.disconnect();
    replicas.dropAll("this server's data is being replaced");
    stream.end();
    applyRole();
  }

  private void stop() {
    follower.disconnect();
    stream.send();
  }

  private long now() {
    return replicas.now();
  }

  private void describe(Info.Fields fields) {
    Address master = master();
    fields.add("role", master == null ? "master" : "slave");
    if (master != null) {
      follower.describe(master, fields);
    }
    replicas.describe(fields);
    fields.add("master_failover_state", failover.state());
    stream.describe(fields);
  }
}
