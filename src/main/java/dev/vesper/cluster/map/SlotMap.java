package dev.vesper.cluster.map;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who owns each slot, and who is meant to.
 *
 * <p>It needs no consensus. Each slot has a version, and only the slot's owner makes the next one,
 * when it hands the slot over. So two maps never disagree on a version, and merge by taking the
 * later of each slot. A node that has an old map can believe in a former owner, but that owner
 * knows better. The plan is an operator's wish, which owners carry out: the latest counts.
 */
public final class SlotMap {
  /** Outbids whatever the lost owner may have handed over unheard. */
  private static final long TAKEOVER_STEP = 1000;

  private record Claim(String owner, long version) {
    static final Comparator<Claim> ORDER =
        Comparator.comparingLong(Claim::version).thenComparing(Claim::owner);
  }

  private final String clusterId;
  private final Claim[] claims;

  /** The version of each is the plan's. */
  private final Claim[] plan;

  private final Map<String, BitSet> owned;
  private final Map<String, BitSet> planned;
  private final List<String> owners;
  private final long version;

  private SlotMap(String clusterId, Claim[] claims, Claim[] plan) {
    this.clusterId = clusterId;
    this.claims = claims;
    this.plan = plan;
    this.owned = byNode(claims);
    this.planned = byNode(plan);
    this.owners = List.copyOf(owned.keySet());
    this.version = Stream.of(claims).mapToLong(Claim::version).sum();
  }

  /** A new cluster of these nodes. One that brings data begins with all slots, and shares them. */
  public static SlotMap found(String clusterId, List<String> nodes, @Nullable String withData) {
    Claim[] all = new Claim[Slots.COUNT];
    Arrays.fill(all, new Claim(withData == null ? nodes.get(0) : withData, 0));
    SlotMap planned = new SlotMap(clusterId, all, all).planFor(nodes);
    return withData == null ? new SlotMap(clusterId, planned.plan, planned.plan) : planned;
  }

  public String clusterId() {
    return clusterId;
  }

  public String owner(int slot) {
    return claims[slot].owner();
  }

  public long version(int slot) {
    return claims[slot].version();
  }

  /** Grows with each change of ownership. */
  public long version() {
    return version;
  }

  public String plannedOwner(int slot) {
    return plan[slot].owner();
  }

  /** In the order of their first slots. */
  public List<String> owners() {
    return owners;
  }

  /** The owners, and those who are meant to be. */
  public List<String> members() {
    return Stream.concat(owners.stream(), planned.keySet().stream()).distinct().toList();
  }

  public BitSet slotsOf(String node) {
    return (BitSet) owned.getOrDefault(node, new BitSet()).clone();
  }

  public BitSet plannedFor(String node) {
    return (BitSet) planned.getOrDefault(node, new BitSet()).clone();
  }

  /** The slots that are not where the plan wants them. */
  public BitSet misplaced() {
    BitSet all = new BitSet();
    for (String node : owners) {
      BitSet leaving = slotsOf(node);
      leaving.andNot(plannedFor(node));
      all.or(leaving);
    }
    return all;
  }

  /** Only the owner of these slots may do this. */
  public SlotMap handOver(BitSet slots, String to) {
    return reassign(slots, to, 1);
  }

  /** Takes the slots of a node that will never return, and its place in the plan. */
  public SlotMap takeOver(String lost, String by) {
    Claim[] next = plan.clone();
    Arrays.setAll(
        next,
        slot ->
            new Claim(
                plannedOwner(slot).equals(lost) ? by : plannedOwner(slot), plan[0].version() + 1));
    return new SlotMap(clusterId, reassign(slotsOf(lost), by, TAKEOVER_STEP).claims, next);
  }

  /** Plans equal shares for these nodes, with as few moves as can be. */
  public SlotMap planFor(List<String> nodes) {
    List<String> largestFirst = new ArrayList<>(nodes);
    largestFirst.sort(Comparator.comparingInt(node -> -slotsOf(node).cardinality()));
    Map<String, Integer> room = new LinkedHashMap<>();
    for (String node : largestFirst) {
      room.put(
          node, Slots.COUNT / nodes.size() + (room.size() < Slots.COUNT % nodes.size() ? 1 : 0));
    }
    Claim[] next = new Claim[Slots.COUNT];
    for (boolean staying : List.of(true, false)) {
      for (int slot = 0; slot < Slots.COUNT; slot++) {
        if (next[slot] == null && (!staying || room.containsKey(owner(slot)))) {
          String node = staying ? owner(slot) : room.keySet().iterator().next();
          room.computeIfPresent(node, (same, left) -> left == 1 ? null : left - 1);
          next[slot] = new Claim(node, plan[0].version() + 1);
        }
      }
    }
    return new SlotMap(clusterId, claims, next);
  }

  /** What both maps know together. It equals this one if the other has no news. */
  public SlotMap merge(SlotMap other) {
    Claim[] merged = new Claim[Slots.COUNT];
    Arrays.setAll(
        merged,
        slot ->
            Claim.ORDER.compare(claims[slot], other.claims[slot]) < 0
                ? other.claims[slot]
                : claims[slot]);
    Claim[] later = Arrays.compare(plan, other.plan, Claim.ORDER) < 0 ? other.plan : plan;
    return new SlotMap(clusterId, merged, later);
  }

  public JsonObject toJson() {
    return JsonObject.of("cluster", clusterId, "owners", toJson(claims), "plan", toJson(plan));
  }

  /** Throws a {@link RuntimeException} for anything but a whole map. */
  public static SlotMap fromJson(JsonObject json) {
    return new SlotMap(
        Objects.requireNonNull(json.getString("cluster")),
        fromJson(json.getJsonArray("owners")),
        fromJson(json.getJsonArray("plan")));
  }

  private static JsonArray toJson(Claim[] bySlot) {
    Map<Claim, BitSet> groups = new LinkedHashMap<>();
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      groups.computeIfAbsent(bySlot[slot], claim -> new BitSet()).set(slot);
    }
    JsonArray json = new JsonArray();
    groups.forEach(
        (claim, slots) ->
            json.add(
                JsonObject.of(
                    "node",
                    claim.owner(),
                    "version",
                    claim.version(),
                    "slots",
                    Slots.format(slots))));
    return json;
  }

  private static Claim[] fromJson(JsonArray json) {
    Claim[] bySlot = new Claim[Slots.COUNT];
    for (int i = 0; i < json.size(); i++) {
      JsonObject group = json.getJsonObject(i);
      Claim claim =
          new Claim(Objects.requireNonNull(group.getString("node")), group.getLong("version"));
      Slots.parse(group.getString("slots")).stream().forEach(slot -> bySlot[slot] = claim);
    }
    if (Arrays.asList(bySlot).contains(null)) {
      throw new IllegalArgumentException("a slot has no node");
    }
    return bySlot;
  }

  private SlotMap reassign(BitSet slots, String to, long step) {
    Claim[] next = claims.clone();
    slots.stream().forEach(slot -> next[slot] = new Claim(to, version(slot) + step));
    return new SlotMap(clusterId, next, plan);
  }

  private static Map<String, BitSet> byNode(Claim[] bySlot) {
    Map<String, BitSet> slots = new LinkedHashMap<>();
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      slots.computeIfAbsent(bySlot[slot].owner(), node -> new BitSet()).set(slot);
    }
    return slots;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof SlotMap that
            && version == that.version
            && clusterId.equals(that.clusterId)
            && Arrays.equals(claims, that.claims)
            && Arrays.equals(plan, that.plan));
  }

  @Override
  public int hashCode() {
    return Long.hashCode(version);
  }
}
