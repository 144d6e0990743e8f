package dev.vesper.cluster.map;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Objects;

/**
 * Which nodes keep a replicated shard. Each change makes the next version, and takes effect only if
 * no other change has made that version first.
 *
 * @param epoch grows whenever a primary loses its office
 * @param primary the present one, or the last
 * @param process the run of the primary that holds the office, or empty while none does
 * @param handedOver whether its predecessor gave the office up, so that no lease is left
 * @param inSync the copies that have every acknowledged write, the primary among them
 */
public record ShardState(
    String id,
    long version,
    long epoch,
    String primary,
    String process,
    boolean handedOver,
    List<String> copies,
    List<String> inSync) {

  /** The first node has the data, if there is any. */
  public static ShardState found(String id, List<String> copies) {
    String first = copies.get(0);
    return new ShardState(id, 1, 1, first, "", false, List.copyOf(copies), List.of(first));
  }

  public boolean isNew() {
    return version == 1;
  }

  public boolean hasPrimary() {
    return !process.isEmpty();
  }

  /** Without a primary, in an epoch in which the last one can have no write acknowledged. */
  public ShardState fenced() {
    return new ShardState(id, version + 1, epoch + 1, primary, "", false, copies, inSync);
  }

  /** For one that has no primary. */
  public ShardState promoting(String node, String run) {
    return new ShardState(id, version + 1, epoch, node, run, false, copies, inSync);
  }

  public ShardState handingOverTo(String node, String run) {
    return new ShardState(id, version + 1, epoch + 1, node, run, true, copies, inSync);
  }

  /** Whatever this node lacks is lost. */
  public ShardState takenOverBy(String node, String run) {
    return new ShardState(id, version + 1, epoch + 1, node, run, false, copies, List.of(node));
  }

  public ShardState withInSync(List<String> nodes) {
    return new ShardState(
        id, version + 1, epoch, primary, process, handedOver, copies, List.copyOf(nodes));
  }

  /** A shard without copies is no more. */
  public ShardState withCopies(List<String> nodes) {
    List<String> left = inSync.stream().filter(nodes::contains).toList();
    return new ShardState(
        id, version + 1, epoch, primary, process, handedOver, List.copyOf(nodes), left);
  }

  JsonObject toJson() {
    return new JsonObject()
        .put("id", id)
        .put("version", version)
        .put("epoch", epoch)
        .put("primary", primary)
        .put("process", process)
        .put("handedOver", handedOver)
        .put("copies", new JsonArray(copies))
        .put("inSync", new JsonArray(inSync));
  }

  static ShardState fromJson(JsonObject json) {
    return new ShardState(
        Objects.requireNonNull(json.getString("id")),
        json.getLong("version"),
        json.getLong("epoch"),
        Objects.requireNonNull(json.getString("primary")),
        Objects.requireNonNull(json.getString("process")),
        json.getBoolean("handedOver"),
        Metadata.texts(json.getJsonArray("copies")),
        Metadata.texts(json.getJsonArray("inSync")));
  }
}
