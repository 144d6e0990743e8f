package dev.vesper.cluster.map;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that the nodes of a replicated cluster agree on. Only Raft makes a revision after the first,
 * so of two the higher is the later.
 *
 * @param founders the Raft group as it began
 * @param voters the nodes that are in it now, or are about to be
 * @param shared the users and settings that were changed by command
 */
public record Metadata(
    long revision,
    SlotMap map,
    Map<String, ShardState> shards,
    List<String> founders,
    List<String> voters,
    Map<String, SharedValue> shared) {

  public static Metadata found(SlotMap map, List<ShardState> shards, List<String> voters) {
    return new Metadata(0, map, byId(shards), voters, voters, Map.of());
  }

  /** The shard that this node is a copy of, if any. */
  public @Nullable ShardState shardOf(String node) {
    return shards.values().stream()
        .filter(shard -> shard.copies().contains(node))
        .findAny()
        .orElse(null);
  }

  /** Zero for an unknown shard. */
  public long epoch(String shard) {
    ShardState state = shards.get(shard);
    return state == null ? 0 : state.epoch();
  }

  /** The voters and all copies. */
  public Set<String> nodes() {
    return Stream.concat(
            voters.stream(), shards.values().stream().flatMap(shard -> shard.copies().stream()))
        .collect(Collectors.toSet());
  }

  Metadata withMap(SlotMap next) {
    return new Metadata(revision + 1, next, shards, founders, voters, shared);
  }

  Metadata withShard(ShardState state) {
    Map<String, ShardState> next = new TreeMap<>(shards);
    next.compute(state.id(), (id, old) -> state.copies().isEmpty() ? null : state);
    return new Metadata(revision + 1, map, next, founders, voters, shared);
  }

  Metadata withVoters(List<String> next) {
    return new Metadata(revision + 1, map, shards, founders, next, shared);
  }

  Metadata withShared(Map<String, SharedValue> next) {
    return new Metadata(revision + 1, map, shards, founders, voters, next);
  }

  public JsonObject toJson() {
    return new JsonObject()
        .put("revision", revision)
        .put("map", map.toJson())
        .put("shards", new JsonArray(shards.values().stream().map(ShardState::toJson).toList()))
        .put("founders", new JsonArray(founders))
        .put("voters", new JsonArray(voters))
        .put("shared", SharedValue.toJson(shared));
  }

  /** Throws a {@link RuntimeException} for anything but whole metadata. */
  public static Metadata fromJson(JsonObject json) {
    JsonArray shards = json.getJsonArray("shards");
    return new Metadata(
        revisionOf(json),
        SlotMap.fromJson(json.getJsonObject("map")),
        byId(
            IntStream.range(0, shards.size())
                .mapToObj(i -> ShardState.fromJson(shards.getJsonObject(i)))
                .toList()),
        texts(json.getJsonArray("founders")),
        texts(json.getJsonArray("voters")),
        SharedValue.fromJson(json.getJsonObject("shared")));
  }

  /** Without reading the rest. */
  public static long revisionOf(JsonObject json) {
    return json.getLong("revision");
  }

  static List<String> texts(JsonArray json) {
    return IntStream.range(0, json.size()).mapToObj(json::getString).toList();
  }

  private static Map<String, ShardState> byId(List<ShardState> shards) {
    Map<String, ShardState> byId = new TreeMap<>();
    shards.forEach(shard -> byId.put(shard.id(), shard));
    return byId;
  }
}
