package dev.vesper.cluster.link;

import dev.vesper.config.settings.ClusterSettings;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import org.jspecify.annotations.Nullable;

/**
 * What a node says of itself.
 *
 * @param port where cluster-aware clients reach it
 * @param clusterId empty until it has joined one
 * @param keys how many it had when it had loaded, or -1 while it is loading
 * @param copy null unless it is a storage node with {@code cluster-replicas}
 */
public record NodeInfo(
    String id,
    ClusterSettings.Role role,
    String host,
    int port,
    long startedAt,
    String clusterId,
    long keys,
    @Nullable CopyStatus copy) {
  /** For the log. */
  public static String shortId(String id) {
    return id.substring(0, 8);
  }

  public boolean isStorage() {
    return role == ClusterSettings.Role.STORAGE;
  }

  public String address() {
    return host + ":" + port;
  }

  public JsonObject toJson() {
    return JsonObject.of(
        "id",
        id,
        "role",
        role.name(),
        "host",
        host,
        "port",
        port,
        "startedAt",
        startedAt,
        "cluster",
        clusterId,
        "keys",
        keys,
        "copy",
        copy == null ? null : copy.toJson());
  }

  public static NodeInfo fromJson(JsonObject json) {
    JsonArray copy = json.getJsonArray("copy");
    return new NodeInfo(
        json.getString("id"),
        ClusterSettings.Role.valueOf(json.getString("role")),
        json.getString("host"),
        json.getInteger("port"),
        json.getLong("startedAt"),
        json.getString("cluster"),
        json.getLong("keys"),
        copy == null ? null : CopyStatus.fromJson(copy));
  }
}
