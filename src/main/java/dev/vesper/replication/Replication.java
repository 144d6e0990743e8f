package dev.vesper.replication;

import dev.vesper.admin.server.DebugCommands;
import dev.vesper.admin.server.ServerInfo;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Gate;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.config.settings.ReplicationSettings.Address;
import dev.vesper.engine.BlockedCommands;
import dev.vesper.engine.Engine;
import dev.vesper.engine.Pause;
import dev.vesper.engine.check.Gates;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.write.Effects;
import dev.vesper.memory.Use;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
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
  private static final ErrorReply DEMOTED =
      ErrorCode.UNBLOCKED.reply(
          "force unblock from blocking operation, instance state changed (master -> replica?)");
  private static final long CHECK_MILLIS = 1000;

  private final Config config;
  private final Effects effects;
  private final Clients clients;
  private final BlockedCommands blocked;
  private final Gates gates;
  private final Pause pause;
  final Replicas replicas;
  final ReplicationStream stream;
  final Follower follower;
  final Failover failover;
  final WaitCommands waits;

  private final Persistence persistence;
  private final FullSync fullSync;
  private final Gate gate;
  private long checkedAt;
  private long pingedAt;

  /** Wires replication to the engine, and declares its commands. */
  public Replication(Engine engine, Vertx vertx, Persistence persistence, int port) {
    this.config = engine.config();
    this.effects = engine.effects();
    this.clients = engine.clients();
    this.blocked = engine.blocked();
    this.gates = engine.gates();
    this.pause = engine.pause();
    this.persistence = persistence;
    DiskThread thread = persistence.thread("replication");
    replicas = new Replicas(engine.config(), engine.time(), engine.clients());
    stream =
        new ReplicationStream(
            engine.config(),
            engine.loop(),
            engine.data(),
            engine.scheduler(),
            engine.ledger().open(Use.LOG),
            engine.ledger().open(Use.BACKLOG),
            replicas::stream);
    fullSync =
        new FullSync(
            engine.loop(),
            engine.clients(),
            engine.scheduler(),
            replicas,
            stream,
            persistence.snapshots(),
            thread,
            () -> scratchFile(config, "to-replicas", port));
    MasterSession.Factory masters =
        (socket, address, database, onEnd) ->
            new MasterSession(
                engine.loop(),
                engine.time(),
                engine.clients(),
                engine.pressure(),
                engine.scheduler(),
                stream,
                socket,
                address,
                database,
                onEnd);
    follower =
        new Follower(
            engine.config(),
            engine.time(),
            engine.keyspace(),
            masters,
            vertx,
            persistence,
            stream,
            replicas,
            thread,
            port);
    failover = new Failover(engine.pause(), engine.scheduler(), this);
    waits =
        new WaitCommands(
            engine.effects(), engine.pause(), engine.blocked(), this, persistence.aof());
    gate = new RoleGate(config, replicas, follower);

    new ReplicationCommands(engine.statistics(), engine.effects(), this)
        .register(engine.commands());
    DebugCommands.add(engine.commands(), "change-repl-id", 2)
        .runs(
            this::changeId,
            "Gives the stream a new id, so that replicas that reconnect sync in full.");
    failover.register(engine.commands());
    waits.register(engine.commands());
    engine.info().add(Info.Section.REPLICATION, this::describe);
    engine.housekeeping().add(waits::review);
    engine.housekeeping().add(this::maintain);
    clients.onReset(follower::sessionEnding);
    // The master says when a key goes.
    engine.keyspace().keepKeysWhile(() -> master() != null);
    config.onChange(ReplicationSettings.MIN_REPLICAS_TO_WRITE, this::applyRole);
    persistence.loading().onReload(this::dataReplaced);
    persistence.shutdown().onEnd(this::stop);
    applyRole();
  }

  /** The port keeps apart the files of servers that share a directory. */
  static Path scratchFile(Config config, String purpose, int port) {
    return config.get(PersistenceSettings.DIR).resolve("sync-" + purpose + "-" + port + ".rdb");
  }

  /** Null for a master. */
  @Nullable Address master() {
    return config.get(ReplicationSettings.REPLICAOF).orElse(null);
  }

  /**
   * Becomes a replica of this master, and keeps the replication stream in case the master has it
   * too.
   */
  void follow(Address master) {
    LOG.info("Becoming a replica of {}.", master);
    demote(master);
    for (Session session : List.copyOf(clients.sessions().all())) {
      Waiter waiter = session.waiter();
      if (waiter != null) {
        blocked.unblock(waiter, DEMOTED);
        clients.end(session, Session.State.CLOSED);
      }
    }
  }

  void demote(Address master) {
    follower.disconnect();
    stream.send();
    config.assign(ReplicationSettings.REPLICAOF, Optional.of(master));
    applyRole();
  }

  private void changeId(Call call) {
    stream.disown();
    call.reply().ok();
  }

  void promote() {
    LOG.info("Becoming a master.");
    lead();
  }

  void lead() {
    follower.disconnect();
    stream.rename(ServerInfo.randomId());
    replicas.dropAll("the stream has a new name");
    replicas.markAlone();
    config.assign(ReplicationSettings.REPLICAOF, Optional.empty());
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

    effects.removeSink(stream);
    if (!replica && stream.isRecording()) {
      effects.addSink(stream);
    }
    if (replica || config.get(ReplicationSettings.MIN_REPLICAS_TO_WRITE) > 0) {
      gates.close(gate);
    } else {
      gates.open(gate);
    }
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
        if (!ClusterSettings.isReplicated(config)) {
          follower.connect(master);
        }
      }
    }
  }

  private void checkAsMaster() {

    // A shard's barrier counts in the stream's offsets, with or without replicas.
    long ttl =
        ClusterSettings.isReplicated(config) ? 0 : config.get(ReplicationSettings.REPL_BACKLOG_TTL);
    if (!replicas.isEmpty()) {
      // During a pause the offset must stand still, for a replica to be able to reach it.
      if ((now() - pingedAt) / 1000 >= config.get(ReplicationSettings.REPL_PING_REPLICA_PERIOD)
          && !pause.isActive()) {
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
