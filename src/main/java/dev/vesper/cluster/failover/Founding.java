package dev.vesper.cluster.failover;

import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.shard.Spares;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.persistence.disk.Disk;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives a cluster that has a slot map its first metadata, be it new or one that had no replicas.
 *
 * <p>No slot moves meanwhile, and each owner knows what it has handed over. So once all have been
 * heard the map is final, and only one node finds itself the owner of the first slot.
 */
final class Founding {
  private static final Logger LOG = LoggerFactory.getLogger(Founding.class);

  private final Config config;
  private final Mesh mesh;
  private final Ownership ownership;
  private String lastWord = "";

  Founding(Config config, Mesh mesh, Ownership ownership) {
    this.config = config;
    this.mesh = mesh;
    this.ownership = ownership;
  }

  void tick() {
    SlotMap map = ownership.map();
    if (map == null || ownership.metadata() != null || !map.owner(0).equals(ownership.id())) {
      return;
    }
    List<String> nodes = Spares.fitNodes(mesh);
    int needed = ClusterSettings.nodesFor(config, map.members().size());
    if (!nodes.containsAll(map.members())) {
      say("Waiting for every node that has slots to be up with cluster-replicas.");
    } else if (nodes.size() < needed) {
      say(
          "Waiting for "
              + needed
              + " storage nodes with cluster-replicas. There are "
              + nodes.size()
              + ".");
    } else {
      ownership
          .commit(plan(map, nodes))
          .onFailure(
              cause -> say("Cannot store the cluster's metadata: " + Disk.describe(cause) + "."));
    }
  }

  /** Each owner becomes its shard's first primary, and the shard keeps its id. */
  private Metadata plan(SlotMap map, List<String> nodes) {
    Deque<String> spares = new ArrayDeque<>(nodes);
    spares.removeAll(map.members());
    List<String> ranked = Stream.concat(map.members().stream(), spares.stream()).toList();
    List<ShardState> shards = new ArrayList<>();
    for (String owner : map.members()) {
      List<String> copies = new ArrayList<>(List.of(owner));
      while (copies.size() <= config.get(ClusterSettings.REPLICAS)) {
        copies.add(spares.remove());
      }
      shards.add(ShardState.found(owner, copies));
    }
    return Metadata.found(
        map, shards, ranked.stream().limit(VoterPlan.sizeFor(ranked.size())).sorted().toList());
  }

  private void say(String word) {
    if (!word.equals(lastWord)) {
      lastWord = word;
      LOG.warn("{}", word);
    }
  }
}
