package dev.vesper.cluster;

import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.NodeFile;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives a new cluster its first slot map, once enough storage nodes have met. */
final class Bootstrap {
  private static final Logger LOG = LoggerFactory.getLogger(Bootstrap.class);

  private final Vertx vertx;
  private final Config config;
  private final Mesh mesh;
  private final Consumer<SlotMap> onFounded;
  private boolean proposing;
  private String lastWord = "";

  Bootstrap(Vertx vertx, Config config, Mesh mesh, Consumer<SlotMap> onFounded) {
    this.vertx = vertx;
    this.config = config;
    this.mesh = mesh;
    this.onFounded = onFounded;
  }

  /**
   * For a storage node that has no map. Had any other node one, it would have come with its node
   * info.
   */
  void tick() {
    int shards = config.get(ClusterSettings.SHARDS);
    int wanted = ClusterSettings.nodesFor(config, shards);
    List<NodeInfo> founders =
        mesh.up().stream()
            .map(node -> Objects.requireNonNull(node.nodeInfo()))
            .filter(NodeInfo::isStorage)
            .sorted(
                Comparator.comparing((NodeInfo nodeInfo) -> nodeInfo.keys() == 0)
                    .thenComparingLong(NodeInfo::startedAt)
                    .thenComparing(NodeInfo::id))
            .toList();
    if (proposing
        || !mesh.hasHeardAll()
        || founders.stream().anyMatch(nodeInfo -> nodeInfo.keys() < 0)) {
      return;
    }
    if (founders.size() < wanted) {
      say(
          "Waiting for "
              + wanted
              + (wanted == shards
                  ? " storage nodes, as cluster-shards says."
                  : " storage nodes, for cluster-shards and cluster-replicas.")
              + " There are "
              + founders.size()
              + ".");
    } else if (founders.stream().filter(nodeInfo -> nodeInfo.keys() > 0).count() > 1) {
      say(
          "Cannot form a cluster, as more than one node has loaded data. Give the data to one only.");
    } else {
      NodeInfo first = founders.get(0);
      propose(
          SlotMap.found(
              NodeFile.newId(),
              founders.stream().limit(shards).map(NodeInfo::id).toList(),
              first.keys() > 0 ? first.id() : null));
    }
  }

  /** Several nodes may propose at once, and Hazelcast keeps the first. */
  private void propose(SlotMap map) {
    proposing = true;
    vertx
        .sharedData()
        .<String, String>getClusterWideMap("vesper")
        .compose(shared -> shared.putIfAbsent("first slot map", map.toJson().encode()))
        .onSuccess(
            earlier ->
                onFounded.accept(earlier == null ? map : SlotMap.fromJson(new JsonObject(earlier))))
        .onFailure(cause -> say("Could not form the cluster yet: " + cause.getMessage()))
        .onComplete(result -> proposing = false);
  }

  private void say(String word) {
    if (!word.equals(lastWord)) {
      lastWord = word;
      LOG.warn("{}", word);
    }
  }
}
