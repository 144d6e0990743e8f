package dev.vesper.cluster;

import dev.vesper.admin.acl.AccessControl;
import dev.vesper.bus.Bus;
import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.failover.Failover;
import dev.vesper.cluster.failover.FailoverCommands;
import dev.vesper.cluster.failover.IntactMark;
import dev.vesper.cluster.link.Channel;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.Change;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.NodeFile;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SharedValue;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.move.Mover;
import dev.vesper.cluster.route.ClusterRouter;
import dev.vesper.cluster.shard.Duty;
import dev.vesper.cluster.shard.Outcomes;
import dev.vesper.cluster.shard.Primaries;
import dev.vesper.cluster.shard.Proposer;
import dev.vesper.command.Info;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.engine.Engine;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Use;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.replication.ShardReplication;
import dev.vesper.script.Scripting;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One server's part in a cluster: puts the pieces together, and speaks for it to the others. */
public final class Cluster implements Mesh.Host {
  private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);

  /** About what Hazelcast and the clustered bus keep on the heap. */
  private static final int MEMBERSHIP_BYTES = 8 << 20;

  /** What a node knows before its storage starts. */
  public record Seat(Admission.Stored stored, int directPort) {}

  private final Loop loop;
  private final Keyspace keyspace;
  private final Config config;
  private final Persistence persistence;
  private final Ownership ownership;
  private final Mesh mesh;
  private final Mover mover;
  private final Primaries primaries;
  private final Proposer proposer;
  private final @Nullable Failover failover;
  private final ClusterRouter router;
  private final SharedSettings shared;
  private final Bootstrap bootstrap;
  private final int directPort;
  private final long startedAt;
  private final boolean clustered;
  private final Set<String> foreignNodes = new HashSet<>();
  private long loadedKeys = -1;

  /** The latest map that came while a new node was still loading. */
  private @Nullable SlotMap offered;

  private @Nullable Metadata offeredMetadata;

  public Cluster(
      Engine engine,
      Scripting scripting,
      Vertx vertx,
      Bus bus,
      Persistence persistence,
      ShardReplication replication,
      AccessControl access,
      ClusterRouter.Peers peers,
      Seat seat) {
    this.loop = engine.loop();
    this.keyspace = engine.keyspace();
    this.config = engine.config();
    this.persistence = persistence;
    this.clustered = vertx.isClustered();
    this.directPort = seat.directPort();
    this.startedAt = engine.time().clock().millis();
    DiskThread thread = persistence.thread("cluster");
    Path path = NodeFile.path(config);
    ownership =
        new Ownership(
            seat.stored().file(),
            directPort,
            file ->
                ClusterSettings.isGateway(config)
                    ? Future.succeededFuture()
                    : thread.run(
                        () -> {
                          persistence.locks().acquire(path);
                          file.write(persistence.disk(), path);
                        }));
    mesh =
        new Mesh(
            engine.config(),
            engine.loop(),
            engine.ledger(),
            engine.recovery(),
            engine.scheduler(),
            vertx,
            bus,
            this);
    ownership.onChange(mesh::announce);
    primaries = new Primaries(mesh, ownership);
    proposer = new Proposer(loop, mesh, ownership);
    mover = Mover.create(engine, scripting, primaries, proposer, ownership, persistence);
    IntactMark.Found mark = seat.stored().mark();
    failover =
        mark == null
            ? null
            : new Failover(
                engine,
                scripting,
                persistence,
                replication,
                new Failover.Peers(mesh, ownership, primaries, proposer, mover, this::nodeInfo),
                mark);
    Duty duty = failover == null ? Duty.SOLE : failover.duty();
    router =
        ClusterRouter.create(
            engine,
            new ClusterRouter.Surroundings(mesh, ownership, primaries, duty, this::share),
            peers,
            directPort);
    shared =
        new SharedSettings(
            engine.config(),
            engine.time(),
            engine.listeners(),
            engine.clients(),
            access,
            () -> ownership.map() != null,
            mesh::announce);
    bootstrap = new Bootstrap(vertx, config, mesh, map -> learn(map, null));
    engine.shard().strays().add(mover);
    if (clustered) {
      engine.ledger().open(Use.MEMBERSHIP).charge(MEMBERSHIP_BYTES);
    }
    SlotStatistics.register(engine, ownership::owns);
    Topology topology = new Topology(mesh, ownership, primaries, this::nodeInfo);
    Outcomes outcomes = new Outcomes(engine.blocked());
    new ClusterCommands(topology, ownership, proposer, replication::offset)
        .register(engine.commands(), engine.info());
    new SlotCommands(topology, ownership, mover, mesh, proposer, outcomes)
        .register(engine.commands());
    new FailoverCommands(mesh, ownership, primaries, proposer, outcomes)
        .register(engine.commands());
    if (failover != null) {
      failover.onChange(router::review);
      engine.info().add(Info.Section.CLUSTER, failover::describe);
    }
  }

  /** Joins the others, once the users are set up. Fails with a {@link StartupException}. */
  public Future<Void> start() {
    shared.start();
    ownership.onChange(this::adoptShared);
    adoptShared();
    return ownership
        .store()
        .recover(
            cause ->
                Future.failedFuture(
                    new StartupException(
                        "Cannot write " + NodeFile.path(config) + ": " + Disk.describe(cause) + ".",
                        cause)))
        .compose(stored -> mesh.start())
        .onSuccess(
            listening -> {
              LOG.info(
                  "This is {} node {}. Cluster-aware clients get {}.",
                  config.text(ClusterSettings.ROLE),
                  ownership.id(),
                  nodeInfo().address());
              tick();
            });
  }

  /** The data is loaded. */
  public void loaded() {
    loadedKeys = keyspace.size();
    mesh.announce();
    if (failover == null) {
      mover.start();
    } else {
      failover.loaded();
    }
    if (offered != null) {
      learn(offered, offeredMetadata);
    } else if (!clustered && ownership.map() == null) {
      learn(SlotMap.found(NodeFile.newId(), List.of(ownership.id()), null), null);
    }
  }

  private void tick() {
    loop.after(Mesh.TICK_MILLIS, this::tick);
    if (!isRunning()) {
      return;
    }
    if (clustered && ownership.map() == null && nodeInfo().isStorage()) {
      bootstrap.tick();
    }
    primaries.tick();
    if (failover != null) {
      failover.tick();
      unshared().ifPresent(proposer::offer);
    }
    mover.tick();
    router.tick();
    mesh.tick();
  }

  private void adoptShared() {
    Optional.ofNullable(ownership.metadata())
        .ifPresent(metadata -> shared.merge(metadata.shared()));
  }

  private Future<Void> share() {
    return unshared().map(proposer::settle).orElseGet(Future::succeededFuture);
  }

  private Optional<Change> unshared() {
    return Optional.ofNullable(ownership.metadata())
        .map(shared::missingFrom)
        .filter(values -> !values.isEmpty())
        .map(Change.Share::new);
  }

  private NodeInfo nodeInfo() {
    SlotMap map = ownership.map();
    String host = config.get(ClusterSettings.ANNOUNCE_IP);
    int port = config.get(ClusterSettings.ANNOUNCE_PORT);
    return new NodeInfo(
        ownership.id(),
        config.get(ClusterSettings.ROLE),
        host.isEmpty() ? config.get(ClusterSettings.BIND) : host,
        port == 0 ? directPort : port,
        startedAt,
        map == null ? "" : map.clusterId(),
        loadedKeys,
        failover == null ? null : failover.status());
  }

  @Override
  public boolean isRunning() {
    return !persistence.shutdown().hasEnded();
  }

  @Override
  public Bytes state() {
    SlotMap map = ownership.map();
    Metadata metadata = ownership.metadata();
    return Bytes.ofUtf8(
        JsonObject.of(
                "card",
                nodeInfo().toJson(),
                "map",
                map == null || metadata != null ? null : map.toJson(),
                "metadata",
                metadata == null ? null : metadata.toJson(),
                "shared",
                shared.toJson())
            .encode());
  }

  @Override
  public NodeInfo heard(Bytes state) {
    JsonObject json = new JsonObject(state.toUtf8());
    NodeInfo nodeInfo = NodeInfo.fromJson(json.getJsonObject("card"));
    if (welcomes(nodeInfo)) {
      shared.merge(SharedValue.fromJson(json.getJsonObject("shared")));
      Optional.ofNullable(json.getJsonObject("map"))
          .map(SlotMap::fromJson)
          .ifPresent(map -> learn(map, null));
      Metadata known = ownership.metadata();
      Optional.ofNullable(json.getJsonObject("metadata"))
          .filter(theirs -> known == null || Metadata.revisionOf(theirs) > known.revision())
          .map(Metadata::fromJson)
          .ifPresent(metadata -> learn(metadata.map(), metadata));
    } else if (foreignNodes.add(nodeInfo.id())) {
      LOG.warn(
          "Ignoring the node at {}, which belongs to another cluster. Check cluster-seeds.",
          nodeInfo.address());
    }
    return nodeInfo;
  }

  /** A node that joins with data must not take that for the leftovers of slots that have moved. */
  private void learn(SlotMap map, @Nullable Metadata metadata) {
    if (metadata != null && failover == null && nodeInfo().isStorage()) {
      persistence.shutdown().fail(new StartupException(Admission.NEEDS_REPLICAS));
      return;
    } else if (ownership.map() == null) {
      if (loadedKeys < 0) {
        offered = offered == null ? map : offered.merge(map);
        offeredMetadata = metadata == null ? offeredMetadata : metadata;
        return;
      } else if (loadedKeys > 0 && !map.owners().contains(ownership.id())) {
        persistence
            .shutdown()
            .fail(
                new StartupException(
                    "Cannot join the cluster with data of its own, which was not changed. Start on an empty directory, and send the data through any node."));
        return;
      }
      LOG.info("Joined cluster {}.", map.clusterId());
    } else if (!map.clusterId().equals(nodeInfo().clusterId())) {
      return;
    }
    if (metadata == null) {
      ownership.learn(map);
    } else {
      ownership.learn(metadata);
    }
  }

  @Override
  public boolean welcomes(NodeInfo nodeInfo) {
    SlotMap map = ownership.map();
    return map == null
        || nodeInfo.clusterId().isEmpty()
        || nodeInfo.clusterId().equals(map.clusterId());
  }

  @Override
  public Channel.Reader proxies(Channel channel) {
    return router.proxies(channel);
  }

  @Override
  public Future<String> answer(List<Bytes> question) {
    Future<String> answer = failover == null ? null : failover.answer(question);
    return answer == null ? mover.answer(question) : answer;
  }

  @Override
  public Collection<String> expected() {
    Metadata metadata = ownership.metadata();
    return metadata == null ? List.of() : metadata.nodes();
  }

  @Override
  public void nodesChanged() {
    primaries.review();
    if (failover != null) {
      failover.nodesChanged();
    }
  }

  /** For a server that has ended. */
  public Future<Void> close() {
    return failover == null ? Future.succeededFuture() : failover.close();
  }
}
