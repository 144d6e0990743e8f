package dev.vesper.cluster;

import dev.vesper.admin.acl.AccessControl;
import dev.vesper.bus.Bus;
import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Channel;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.NodeFile;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.move.Mover;
import dev.vesper.cluster.route.ClusterRouter;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.engine.Engine;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Use;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.script.Scripting;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.json.JsonObject;
import java.net.InetSocketAddress;
import java.nio.file.Path;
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
  public record Seat(NodeFile file, int directPort) {}

  private final Loop loop;
  private final Keyspace keyspace;
  private final Config config;
  private final Persistence persistence;
  private final Ownership ownership;
  private final Mesh mesh;
  private final Mover mover;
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

  public Cluster(
      Engine engine,
      Scripting scripting,
      Vertx vertx,
      Bus bus,
      Persistence persistence,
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
            seat.file(),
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
    mover = Mover.create(engine, scripting, mesh, ownership, persistence);
    router = ClusterRouter.create(engine, mesh, ownership, peers, directPort);
    shared =
        new SharedSettings(
            engine.config(),
            engine.time(),
            engine.listeners(),
            engine.clients(),
            access,
            () -> ownership.map() != null,
            mesh::announce);
    bootstrap = new Bootstrap(vertx, config, mesh, this::learn);
    engine.shard().strays().add(mover);
    if (clustered) {
      engine.ledger().open(Use.MEMBERSHIP).charge(MEMBERSHIP_BYTES);
    }
    Topology topology = new Topology(mesh, ownership, this::nodeInfo);
    new ClusterCommands(topology, ownership).register(engine.commands(), engine.info());
    new SlotCommands(topology, ownership, mover).register(engine.commands());
  }

  /** Blocks. Reads the node's file, or throws {@link StartupException} if it cannot be a node. */
  public static NodeFile admit(Config config, Vertx vertx) {
    if (!vertx.isClustered() && !isAlone(config)) {
      throw new StartupException(
          "cluster-enabled needs a clustered Vert.x: start it with -cluster.");
    } else if (config.get(ReplicationSettings.REPLICAOF).isPresent()) {
      throw new StartupException("replicaof is not allowed with cluster-enabled.");
    }
    VertxInternal host = (VertxInternal) vertx;
    if (vertx.isClustered()
        && !(host.clusterManager() instanceof Mesh.Vetted)
        && !config.get(ClusterSettings.INSECURE)
        && !new InetSocketAddress(host.clusterManager().getNodeInfo().host(), 0)
            .getAddress()
            .isLoopbackAddress()) {
      throw new StartupException(
          "This Vert.x's event bus is not on loopback, and Vesper cannot tell whether it is secured. If it is, set cluster-insecure yes.");
    }
    return NodeFile.read(config);
  }

  /** A node with no address for others to reach needs no cluster manager. */
  public static boolean isAlone(Config config) {
    return config.get(ClusterSettings.BIND).isEmpty()
        && config.get(ClusterSettings.SEEDS).isEmpty()
        && config.get(ClusterSettings.SHARDS) == 1
        && !ClusterSettings.isGateway(config);
  }

  /** Joins the others, once the users are set up. Fails with a {@link StartupException}. */
  public Future<Void> start() {
    shared.start();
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
    mover.start();
    if (offered != null) {
      learn(offered);
    } else if (!clustered && ownership.map() == null) {
      learn(SlotMap.found(NodeFile.newId(), List.of(ownership.id()), null));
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
    mover.tick();
    router.tick();
    mesh.tick();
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
        loadedKeys);
  }

  @Override
  public boolean isRunning() {
    return !persistence.shutdown().hasEnded();
  }

  @Override
  public Bytes state() {
    SlotMap map = ownership.map();
    return Bytes.ofUtf8(
        JsonObject.of(
                "card",
                nodeInfo().toJson(),
                "map",
                map == null ? null : map.toJson(),
                "shared",
                shared.toJson())
            .encode());
  }

  @Override
  public NodeInfo heard(Bytes state) {
    JsonObject json = new JsonObject(state.toUtf8());
    NodeInfo nodeInfo = NodeInfo.fromJson(json.getJsonObject("card"));
    if (welcomes(nodeInfo)) {
      shared.merge(json.getJsonObject("shared"));
      Optional.ofNullable(json.getJsonObject("map")).map(SlotMap::fromJson).ifPresent(this::learn);
    } else if (foreignNodes.add(nodeInfo.id())) {
      LOG.warn(
          "Ignoring the node at {}, which belongs to another cluster. Check cluster-seeds.",
          nodeInfo.address());
    }
    return nodeInfo;
  }

  /** A node that joins with data must not take that for the leftovers of slots that have moved. */
  private void learn(SlotMap map) {
    if (ownership.map() == null) {
      if (loadedKeys < 0) {
        offered = offered == null ? map : offered.merge(map);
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
    ownership.learn(map);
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
    return mover.answer(question);
  }
}
