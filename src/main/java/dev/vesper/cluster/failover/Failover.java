package dev.vesper.cluster.failover;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.CopyStatus;
import dev.vesper.cluster.link.CopyStatus.Standing;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.NodeFile;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.move.Mover;
import dev.vesper.cluster.shard.Duty;
import dev.vesper.cluster.shard.Primaries;
import dev.vesper.cluster.shard.Proposer;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.engine.Engine;
import dev.vesper.memory.Budget;
import dev.vesper.persistence.Persistence;
import dev.vesper.pubsub.PubSub;
import dev.vesper.replication.ShardReplication;
import dev.vesper.replication.ShardReplication.Position;
import dev.vesper.script.Scripting;
import io.vertx.core.Future;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Puts together what a storage node with {@code cluster-replicas} has beside any other. */
public final class Failover {
  /** The first word of a question to a primary. Its successor's id follows, or an empty word. */
  static final String HANDOVER = "HANDOVER";

  private static final long LARGEST_BACKLOG = 64 << 20;
  private static final long LARGEST_LAG = 16 << 20;

  private final Ownership ownership;
  private final ShardReplication replication;
  private final ShardProposals proposals;
  private final Absences absences;
  private final Quorum quorum;
  private final Mover mover;
  private final IntactMark mark;
  private final ShardCopy copy;
  private final Founding founding;
  private final Voter voter;
  private final @Nullable Position stoppedAt;
  private final List<Runnable> listeners = new ArrayList<>();

  /** The cluster's parts that it works with. */
  public record Peers(
      Mesh mesh,
      Ownership ownership,
      Primaries primaries,
      Proposer proposer,
      Mover mover,
      Supplier<NodeInfo> self) {}

  public Failover(
      Engine engine,
      Scripting scripting,
      Persistence persistence,
      ShardReplication replication,
      Peers peers,
      IntactMark.Found found) {
    Config config = engine.config();
    Mesh mesh = peers.mesh();
    this.ownership = peers.ownership();
    this.replication = replication;
    this.stoppedAt = found.position();
    this.mover = peers.mover();
    proposals = new ShardProposals(peers.proposer());
    absences = new Absences(mesh, ownership);
    quorum = new Quorum(replication::lastWrite);
    replication.gatherWhile(quorum::awaits);
    mark = new IntactMark(config, persistence.disk(), persistence.thread("intact"), found);
    copy =
        new ShardCopy(
            new Primary.Parts(
                config,
                mesh,
                ownership,
                engine.scheduler(),
                engine.pause(),
                engine.clients(),
                scripting,
                replication,
                quorum,
                proposals,
                absences),
            engine.loop(),
            persistence,
            mark,
            new Following(peers.primaries(), replication, persistence.aof(), mark, peers.self()),
            new Election(ownership.id(), mesh, peers.primaries(), proposals),
            office(engine.pubSub(), peers.mover()),
            Math.min(LARGEST_LAG, Budget.JVM.slack() / 8));
    founding = new Founding(config, mesh, ownership);
    voter =
        new Voter(
            config, engine.loop(), engine.scheduler(), persistence, mesh, ownership, absences);
    Departure departure =
        new Departure(
            config,
            engine.loop(),
            engine.scheduler(),
            engine.check(),
            ownership,
            peers.proposer(),
            copy);

    replication.standBy();
    engine.pubSub().setAnnouncing(false);
    engine.shard().barrier().addReplicas(quorum);
    engine.keyspace().keepKeysWhile(() -> !copy.actsOnData());
    engine.listeners().add(copy);
    engine.interceptors().add(departure);
    persistence.aof().onWritten(mark);
    persistence.loading().onDataLost(mark::remove);
    persistence.afterCleanClose(() -> mark.atCleanStop(replication.position()));
    persistence.shutdown().prepareWith(departure::leave);
    ownership.onChange(copy::review);
    ownership.onStored(copy::reviewSoon);
    forbidWhatLosesWrites(config, engine.commands());
  }

  /** Blocks. Settles the settings that replicas need, and reads what the last run has left. */
  public static IntactMark.Found admit(Config config, NodeFile file) {
    if (!config.get(PersistenceSettings.APPENDONLY)
        && !config.given(PersistenceSettings.APPENDONLY).isEmpty()) {
      throw new StartupException("cluster-replicas needs appendonly yes.");
    } else if (ClusterSettings.minCopies(config) > config.get(ClusterSettings.REPLICAS) + 1) {
      throw new StartupException(
          "cluster-min-copies cannot be more than cluster-replicas plus one.");
    } else if (Failover.class.getResource("/org/apache/ratis/server/RaftServer.class") == null) {
      throw new StartupException(
          "cluster-replicas needs org.apache.ratis:ratis-server and ratis-metrics-default on the class path.");
    } else if (file.hasVoted() && Files.notExists(Voter.directory(config))) {
      throw new StartupException(
          Voter.directory(config)
              + " is missing, and a node must not forget its votes. Put it back, or empty the whole directory to join as a new node.");
    }
    config.assign(PersistenceSettings.APPENDONLY, true);
    if (config.given(ReplicationSettings.REPL_BACKLOG_SIZE).isEmpty()) {
      config.derive(
          ReplicationSettings.REPL_BACKLOG_SIZE, Math.min(LARGEST_BACKLOG, Budget.JVM.heap() / 16));
    }
    return IntactMark.read(config);
  }

  /** The mark says under which {@code appendfsync} the log is written, and of which data. */
  private static void forbidWhatLosesWrites(Config config, CommandTable commands) {
    for (Setting<?> setting :
        List.of(PersistenceSettings.APPENDONLY, PersistenceSettings.APPENDFSYNC)) {
      String first = config.text(setting);
      config.onChange(
          setting,
          () -> {
            if (!config.text(setting).equals(first)) {
              throw new ConfigException("with cluster-replicas it can change only at a restart");
            }
          });
    }
    for (String name : List.of("debug|reload", "debug|loadaof")) {
      commands.override(
          name,
          call -> {
            throw CommandException.error("a node with cluster-replicas cannot reload its data");
          });
    }
  }

  private ShardCopy.Office office(PubSub pubSub, Mover mover) {
    return new ShardCopy.Office() {
      @Override
      public void begun() {
        pubSub.setAnnouncing(true);
        mover.start();
      }

      @Override
      public Future<?> ended() {
        pubSub.setAnnouncing(false);
        return mover.stop();
      }

      @Override
      public void changed() {
        listeners.forEach(Runnable::run);
      }
    };
  }

  public Duty duty() {
    return copy;
  }

  public CopyStatus status() {
    return copy.published();
  }

  /** The listener hears that {@link Duty#status} has changed. */
  public void onChange(Runnable listener) {
    listeners.add(listener);
  }

  public void loaded() {
    mover.stop();
    if (stoppedAt != null) {
      replication.resumeAt(stoppedAt);
    }
    copy.loaded();
  }

  public void tick() {
    proposals.tick();
    absences.tick();
    founding.tick();
    voter.tick();
    copy.tick();
  }

  public void nodesChanged() {
    copy.reviewSoon();
  }

  /** Null for a question that is not about failover. */
  public @Nullable Future<String> answer(List<Bytes> question) {
    return switch (question.get(0).toString()) {
      case Voter.QUESTION -> voter.answer(question.get(1), question.get(2));
      case Proposer.QUESTION -> voter.propose(question.get(1));
      case HANDOVER -> copy.handOver(question.get(1).toString()).map("");
      default -> null;
    };
  }

  public Future<Void> close() {
    return voter.close().eventually(mark::release).otherwiseEmpty();
  }

  /** Adds to INFO's section on the cluster. */
  public void describe(Info.Fields fields) {
    ShardState state = ownership.shardState();
    boolean inSync = state != null && state.inSync().contains(ownership.id());
    boolean leads = copy.published().leads();
    String reason = copy.trouble();
    if (state != null && !leads && reason.isEmpty()) {
      reason =
          !state.hasPrimary()
              ? "the shard has no primary"
              : inSync && replication.isFollowing() && mark.isWritten()
                  ? ""
                  : "this copy is not in sync with its primary";
    }
    boolean ready = leads ? copy.published().standing() == Standing.SERVING : reason.isEmpty();
    fields
        .add("cluster_copy_role", state == null ? "spare" : leads ? "primary" : "replica")
        .add("cluster_copy_ready", ready && !copy.published().leaving())
        .add("cluster_copy_in_sync", inSync)
        .add("cluster_copy_intact", mark.isIntact())
        .add("cluster_shard_epoch", state == null ? 0 : state.epoch())
        .add("cluster_shard_copies", state == null ? 0 : state.copies().size())
        .add("cluster_shard_copies_in_sync", state == null ? 0 : state.inSync().size())
        .add("cluster_shard_lag_bytes", quorum.lag())
        .add("cluster_shard_refusing", copy.status() == Duty.Status.REFUSING)
        .add("cluster_shard_trouble", reason);
  }
}
