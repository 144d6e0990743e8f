package dev.vesper.cluster;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.Topology.Member;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.map.Slots;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Info;
import dev.vesper.config.settings.TlsSettings;
import dev.vesper.resp.wire.RespWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** The commands from which clients learn the cluster, in Redis Cluster's forms. */
final class ClusterCommands {
  private final Topology topology;
  private final Ownership ownership;

  ClusterCommands(Topology topology, Ownership ownership) {
    this.topology = topology;
    this.ownership = ownership;
  }

  void register(CommandTable table, Info info) {
    table.override("cluster|info", this::info);
    table.override("cluster|myid", call -> call.reply().bulk(ownership.id()));
    table.override("cluster|myshardid", call -> call.reply().bulk(ownership.id()));
    table.override("cluster|nodes", this::nodes);
    table.override("cluster|slots", this::slots);
    table.override("cluster|shards", this::shards);
    table.override("cluster|keyslot", call -> call.reply().integer(Slots.of(call.arg(2))));
    table.override(
        "cluster|countkeysinslot", call -> call.reply().integer(keysInSlot(call).size()));
    table.override("cluster|getkeysinslot", this::getKeysInSlot);
    table.override("cluster|replicas", call -> call.reply().array(0));
    table.override("cluster|slaves", call -> call.reply().array(0));
    for (String name : List.of("replicaof", "slaveof", "failover")) {
      table.override(
          name,
          call -> {
            throw CommandException.error(
                name.toUpperCase(Locale.ROOT) + " not allowed in cluster mode.");
          });
    }
    info.add(
        Info.Section.CLUSTER,
        fields ->
            fields
                .add("cluster_joined", ownership.map() != null)
                .add("cluster_slots_ok", served())
                .add("cluster_nodes_up", topology.upCount())
                .add("cluster_slots_ok", served())
                .add("cluster_slots_moving", moving()));
  }

  private int served() {
    return topology.owners().stream()
        .filter(Member::up)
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
    List<Member> members = topology.members();
    Info.Fields fields =
        new Info.Fields()
            .add("cluster_state", served() == Slots.COUNT ? "ok" : "fail")
            .add("cluster_slots_assigned", assigned)
            .add("cluster_slots_ok", served())
            .add("cluster_slots_pfail", 0)
            .add("cluster_slots_fail", assigned - served())
            .add("cluster_known_nodes", members.size())
            .add("cluster_size", topology.owners().size())
            .add("cluster_current_epoch", map == null ? 0 : map.version())
            .add(
                "cluster_my_epoch",
                members.stream().filter(Member::self).mapToLong(Member::version).sum())
            .add("cluster_slots_moving", moving());
    call.reply().verbatim("txt", Bytes.of(fields.lines()));
  }

  /** CLUSTER NODES */
  private void nodes(Call call) {
    StringBuilder text = new StringBuilder();
    for (Member member : topology.members()) {
      NodeInfo nodeInfo = member.nodeInfo();
      boolean up = member.up() || member.self();
      text.append(member.id())
          .append(' ')
          .append(nodeInfo == null ? ":0" : nodeInfo.address())
          .append("@0 ");
      text.append(member.self() ? "myself," : "")
          .append("master")
          .append(up ? "" : ",fail")
          .append(nodeInfo == null ? ",noaddr" : "");
      text.append(" - 0 0 ").append(member.version()).append(up ? " connected" : " disconnected");
      Slots.ranges(member.slots()).forEach(range -> text.append(' ').append(range));
      text.append('\n');
    }
    call.reply().verbatim("txt", Bytes.of(text.toString()));
  }

  /** CLUSTER SLOTS */
  private void slots(Call call) {
    Map<Slots.Range, NodeInfo> ranges = new TreeMap<>(Comparator.comparingInt(Slots.Range::first));
    for (Member member : topology.owners()) {
      NodeInfo nodeInfo = member.nodeInfo();
      if (nodeInfo != null) {
        Slots.ranges(member.slots()).forEach(range -> ranges.put(range, nodeInfo));
      }
    }
    RespWriter reply = call.reply();
    reply.array(ranges.size());
    ranges.forEach(
        (range, nodeInfo) -> {
          reply.array(3);
          reply.integer(range.first());
          reply.integer(range.last());
          reply.array(4);
          reply.bulk(nodeInfo.host());
          reply.integer(nodeInfo.port());
          reply.bulk(nodeInfo.id());
          reply.map(0);
        });
  }

  /** CLUSTER SHARDS */
  private void shards(Call call) {
    List<Member> shards =
        topology.members().stream()
            .filter(each -> each.nodeInfo() == null || each.nodeInfo().isStorage())
            .toList();
    RespWriter reply = call.reply();
    reply.array(shards.size());
    for (Member shard : shards) {
      List<Slots.Range> ranges = Slots.ranges(shard.slots());
      NodeInfo nodeInfo = shard.nodeInfo();
      reply.map(2);
      reply.field("slots").array(2L * ranges.size());
      for (Slots.Range range : ranges) {
        reply.integer(range.first());
        reply.integer(range.last());
      }
      reply.field("nodes").array(1);
      reply.map(7);
      reply.field("id").bulk(shard.id());
      reply
          .field(call.config().get(TlsSettings.PORT) == 0 ? "port" : "tls-port")
          .integer(nodeInfo == null ? 0 : nodeInfo.port());
      reply.field("ip").bulk(nodeInfo == null ? "" : nodeInfo.host());
      reply.field("endpoint").bulk(nodeInfo == null ? "?" : nodeInfo.host());
      reply.field("role").bulk("master");
      reply.field("replication-offset").integer(0);
      reply
          .field("health")
          .bulk(
              nodeInfo == null || !shard.up()
                  ? "fail"
                  : nodeInfo.keys() < 0 ? "loading" : "online");
    }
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
