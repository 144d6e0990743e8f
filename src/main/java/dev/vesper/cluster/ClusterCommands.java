package dev.vesper.cluster;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.Topology.Member;
import dev.vesper.cluster.Topology.Shard;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.shard.Proposer;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Info;
import dev.vesper.config.settings.TlsSettings;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.ClientDetails;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.LongSupplier;

/** The commands from which clients learn the cluster, in Redis Cluster's forms. */
final class ClusterCommands {
  private final Topology topology;
  private final Ownership ownership;
  private final Proposer proposer;
  private final LongSupplier offset;

  /** The offset is that of this node's replication stream. */
  ClusterCommands(Topology topology, Ownership ownership, Proposer proposer, LongSupplier offset) {
    this.proposer = proposer;
    this.offset = offset;
    this.topology = topology;
    this.ownership = ownership;
  }

  void register(CommandTable table, Info info) {
    table.override("cluster|info", this::info);
    table.override("cluster|myid", call -> call.reply().bulk(ownership.id()));
    table.override(
        "cluster|myshardid",
        call ->
            call.reply().bulk(ownership.shard().isEmpty() ? ownership.id() : ownership.shard()));
    table.override("cluster|nodes", this::nodes);
    table.override("cluster|slots", this::slots);
    table.override("cluster|shards", this::shards);
    table.override("cluster|keyslot", call -> call.reply().integer(Slots.of(call.arg(2))));
    table.override(
        "cluster|countkeysinslot", call -> call.reply().integer(keysInSlot(call).size()));
    table.override("cluster|getkeysinslot", this::getKeysInSlot);
    table.override("cluster|replicas", this::replicas);
    table.override("cluster|slaves", this::replicas);
    table.override("readonly", call -> setReadOnly(call, true));
    table.override("readwrite", call -> setReadOnly(call, false));
    for (String name : List.of("replicaof", "slaveof", "failover")) {
      table.override(
          name,
          call -> {
            throw CommandException.error(
                name.toUpperCase(Locale.ROOT) + " not allowed in cluster mode.");
          });
    }
    info.add(Info.Section.CLUSTER, this::describe);
  }

  private void describe(Info.Fields fields) {
    Metadata metadata = ownership.metadata();
    fields
        .add("cluster_joined", ownership.map() != null)
        .add("cluster_slots_ok", served())
        .add("cluster_nodes_up", topology.upCount())
        .add("cluster_slots_moving", moving());
    if (metadata != null) {
      fields
          .add("cluster_voters", metadata.voters().size())
          .add("cluster_voters_up", proposer.votersUp());
    }
  }

  /** READONLY, READWRITE */
  private static void setReadOnly(Call call, boolean on) {
    Set<ClientDetails.Mode> modes = call.session().details().modes();
    if (on) {
      modes.add(ClientDetails.Mode.READ_ONLY);
    } else {
      modes.remove(ClientDetails.Mode.READ_ONLY);
    }
    call.reply().ok();
  }

  private int served() {
    return topology.owners().stream()
        .filter(Shard::isServed)
        .mapToInt(each -> each.slots().cardinality())
        .sum();
  }

  private int moving() {
    SlotMap map = ownership.map();
    return map == null ? 0 : map.misplaced().cardinality();
  }

  /** CLUSTER INFO */
  private void info(Call call) {
    SlotMap map = ownership.map();
    int assigned = map == null ? 0 : Slots.COUNT;
    List<Shard> shards = topology.shards();
    Info.Fields fields =
        new Info.Fields()
            .add("cluster_state", served() == Slots.COUNT ? "ok" : "fail")
            .add("cluster_slots_assigned", assigned)
            .add("cluster_slots_ok", served())
            .add("cluster_slots_pfail", 0)
            .add("cluster_slots_fail", assigned - served())
            .add(
                "cluster_known_nodes",
                shards.stream().mapToInt(shard -> shard.members().size()).sum())
            .add("cluster_size", topology.owners().size())
            .add(
                "cluster_current_epoch",
                map == null
                    ? 0
                    : map.version()
                        + shards.stream().mapToLong(shard -> ownership.epoch(shard.id())).sum())
            .add(
                "cluster_my_epoch",
                shards.stream()
                    .filter(shard -> shard.members().stream().anyMatch(Member::self))
                    .mapToLong(Shard::version)
                    .sum())
            .add("cluster_slots_moving", moving());
    call.reply().verbatim("txt", Bytes.of(fields.lines()));
  }

  /** CLUSTER NODES */
  private void nodes(Call call) {
    StringBuilder text = new StringBuilder();
    for (Shard shard : topology.shards()) {
      shard.members().forEach(member -> text.append(line(shard, member)).append('\n'));
    }
    call.reply().verbatim("txt", Bytes.of(text.toString()));
  }

  /** CLUSTER REPLICAS node-id */
  private void replicas(Call call) {
    Shard shard = topology.find(call.arg(2));
    if (shard.replicas().stream().anyMatch(member -> call.arg(2).is(member.id()))) {
      throw CommandException.error("The specified node is not a master");
    }
    call.reply()
        .bulks(shard.replicas().stream().map(member -> Bytes.of(line(shard, member))).toList());
  }

  private static String line(Shard shard, Member member) {
    NodeInfo nodeInfo = member.nodeInfo();
    boolean up = member.up() || member.self();
    boolean primary = member.equals(shard.primary());
    StringJoiner words = new StringJoiner(" ");
    words
        .add(member.id())
        .add((nodeInfo == null ? ":0" : nodeInfo.address()) + "@0")
        .add(
            (member.self() ? "myself," : "")
                + (primary ? "master" : "slave")
                + (up ? "" : ",fail")
                + (nodeInfo == null ? ",noaddr" : ""))
        .add(primary ? "-" : shard.primary().id())
        .add("0 0 " + shard.version())
        .add(up ? "connected" : "disconnected");
    if (primary) {
      Slots.ranges(shard.slots()).forEach(range -> words.add(range.toString()));
    }
    return words.toString();
  }

  /** CLUSTER SLOTS */
  private void slots(Call call) {
    Map<Slots.Range, List<NodeInfo>> ranges =
        new TreeMap<>(Comparator.comparingInt(Slots.Range::first));
    for (Shard shard : topology.owners()) {
      if (shard.primary().nodeInfo() != null) {
        List<NodeInfo> nodes =
            shard.members().stream()
                .filter(
                    member -> member.equals(shard.primary()) || (member.up() && member.inSync()))
                .map(member -> Objects.requireNonNull(member.nodeInfo()))
                .toList();
        Slots.ranges(shard.slots()).forEach(range -> ranges.put(range, nodes));
      }
    }
    RespWriter reply = call.reply();
    reply.array(ranges.size());
    ranges.forEach(
        (range, nodes) -> {
          reply.array(2L + nodes.size());
          reply.integer(range.first());
          reply.integer(range.last());
          for (NodeInfo nodeInfo : nodes) {
            reply.array(4);
            reply.bulk(nodeInfo.host());
            reply.integer(nodeInfo.port());
            reply.bulk(nodeInfo.id());
            reply.map(0);
          }
        });
  }

  /** CLUSTER SHARDS */
  private void shards(Call call) {
    List<Shard> shards = topology.shards().stream().filter(Shard::isStorage).toList();
    RespWriter reply = call.reply();
    reply.array(shards.size());
    for (Shard shard : shards) {
      List<Slots.Range> ranges = Slots.ranges(shard.slots());
      reply.map(2);
      reply.field("slots").array(2L * ranges.size());
      for (Slots.Range range : ranges) {
        reply.integer(range.first());
        reply.integer(range.last());
      }
      reply.field("nodes").array(shard.members().size());
      shard.members().forEach(member -> node(call, member, member.equals(shard.primary())));
    }
  }

  private void node(Call call, Member member, boolean primary) {
    RespWriter reply = call.reply();
    NodeInfo nodeInfo = member.nodeInfo();
    reply.map(7);
    reply.field("id").bulk(member.id());
    reply
        .field(call.config().get(TlsSettings.PORT) == 0 ? "port" : "tls-port")
        .integer(nodeInfo == null ? 0 : nodeInfo.port());
    reply.field("ip").bulk(nodeInfo == null ? "" : nodeInfo.host());
    reply.field("endpoint").bulk(nodeInfo == null ? "?" : nodeInfo.host());
    reply.field("role").bulk(primary ? "master" : "replica");
    reply.field("replication-offset").integer(member.self() ? offset.getAsLong() : 0);
    reply
        .field("health")
        .bulk(
            nodeInfo == null || !member.up()
                ? "fail"
                : nodeInfo.keys() < 0 || !member.inSync() ? "loading" : "online");
  }

  /** CLUSTER GETKEYSINSLOT slot count */
  private void getKeysInSlot(Call call) {
    long count = call.integer(3);
    if (count < 0) {
      throw CommandException.error("Invalid slot or number of keys");
    }
    call.reply().bulks(keysInSlot(call).stream().limit(count).toList());
  }

  private List<Bytes> keysInSlot(Call call) {
    long slot = call.integer(2);
    if (slot < 0 || slot >= Slots.COUNT) {
      throw CommandException.error(
          call.size() == 3 ? "Invalid slot" : "Invalid slot or number of keys");
    }
    List<Bytes> keys = new ArrayList<>();
    if (ownership.owns((int) slot)) {
      call.db()
          .forEachKey(
              key -> {
                if (Slots.of(key) == slot) {
                  keys.add(key);
                }
              });
    }
    return keys;
  }
}
