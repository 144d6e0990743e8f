package dev.vesper.cluster.link;

import dev.vesper.config.settings.ClusterSettings;
import io.vertx.core.json.JsonObject;

/**
 * What a node says of itself.
 *
 * @param port where cluster-aware clients reach it
 * @param clusterId empty until it has joined one
 * @param keys how many it had when it had loaded, or -1 while it is loading
 */
public record NodeInfo(
    String id,
    ClusterSettings.Role role,
    String host,
    int port,
    long startedAt,
    String clusterId,
    long keys) {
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
        keys);
  }

  public static NodeInfo fromJson(JsonObject json) {
    return new NodeInfo(
        json.getString("id"),
        ClusterSettings.Role.valueOf(json.getString("role")),
        json.getString("host"),
        json.getInteger("port"),
        json.getLong("startedAt"),
        json.getString("cluster"),
        json.getLong("keys"));
  }
}
