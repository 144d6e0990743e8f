package dev.vesper.cluster.map;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * An entry of the Raft log. Each says what it was based on, so one that comes late or twice changes
 * nothing, and a proposal may be repeated until it is answered.
 */
public sealed interface Change {
  /** The next revision, or the same one if the change does not apply. */
  Metadata applyTo(Metadata metadata);

  JsonObject toJson();

  static Change fromJson(JsonObject json) {
    return switch (json.getString("change")) {
      case "found" -> new Found(Metadata.fromJson(json.getJsonObject("metadata")));
      case "shard" -> new SetShard(ShardState.fromJson(json.getJsonObject("shard")));
      case "map" -> {
        JsonObject epochs = json.getJsonObject("epochs");
        yield new SetMap(
            SlotMap.fromJson(json.getJsonObject("map")),
            epochs.fieldNames().stream()
                .collect(Collectors.toMap(shard -> shard, epochs::getLong)));
      }
      case "voters" ->
          new SetVoters(
              Metadata.texts(json.getJsonArray("from")), Metadata.texts(json.getJsonArray("to")));
      case "share" -> new Share(SharedValue.fromJson(json.getJsonObject("values")));
      default -> throw new IllegalArgumentException("an unknown change");
    };
  }

  /** Gives an empty log its first revision. */
  record Found(Metadata first) implements Change {
    @Override
    public Metadata applyTo(Metadata metadata) {
      return metadata;
    }

    @Override
    public JsonObject toJson() {
      return JsonObject.of("change", "found", "metadata", first.toJson());
    }
  }

  /** A shard's next version. No node may keep two shards, and no slot be left without one. */
  record SetShard(ShardState next) implements Change {
    @Override
    public Metadata applyTo(Metadata metadata) {
      ShardState last = metadata.shards().get(next.id());
      boolean applies =
          next.version() == (last == null ? 0 : last.version()) + 1
              && !(next.inSync().isEmpty() && metadata.map().members().contains(next.id()))
              && next.copies().stream()
                  .map(metadata::shardOf)
                  .allMatch(shard -> shard == null || shard.id().equals(next.id()));
      return applies ? metadata.withShard(next) : metadata;
    }

    @Override
    public JsonObject toJson() {
      return JsonObject.of("change", "shard", "shard", next.toJson());
    }
  }

  /** A new plan, or slots that change hands while these shards are still in these epochs. */
  record SetMap(SlotMap changed, Map<String, Long> epochs) implements Change {
    @Override
    public Metadata applyTo(Metadata metadata) {
      SlotMap merged = metadata.map().merge(changed);
      boolean applies =
          !merged.equals(metadata.map())
              && metadata.shards().keySet().containsAll(merged.members())
              && epochs.entrySet().stream()
                  .allMatch(each -> metadata.epoch(each.getKey()) == each.getValue());
      return applies ? metadata.withMap(merged) : metadata;
    }

    @Override
    public JsonObject toJson() {
      JsonObject byShard = new JsonObject();
      epochs.forEach(byShard::put);
      return JsonObject.of("change", "map", "map", changed.toJson(), "epochs", byShard);
    }
  }

  /** Says which nodes are to run Raft. Its own configuration decides whose votes count. */
  record SetVoters(List<String> from, List<String> to) implements Change {
    @Override
    public Metadata applyTo(Metadata metadata) {
      return metadata.voters().equals(from) && !from.equals(to)
          ? metadata.withVoters(to)
          : metadata;
    }

    @Override
    public JsonObject toJson() {
      return JsonObject.of(
          "change", "voters", "from", new JsonArray(from), "to", new JsonArray(to));
    }
  }

  /** Users and settings, each of which counts if it is later than the one there. */
  record Share(Map<String, SharedValue> values) implements Change {
    @Override
    public Metadata applyTo(Metadata metadata) {
      Map<String, SharedValue> next = new TreeMap<>(metadata.shared());
      values.forEach(
          (name, value) ->
              next.merge(name, value, (old, same) -> value.overrides(old) ? value : old));
      return next.equals(metadata.shared()) ? metadata : metadata.withShared(next);
    }

    @Override
    public JsonObject toJson() {
      return JsonObject.of("change", "share", "values", SharedValue.toJson(values));
    }
  }
}
