package dev.vesper.cluster.map;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vesper.bytes.Entropy;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.persistence.disk.AtomicFile;
import dev.vesper.persistence.disk.Disk;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What a storage node must remember across a restart.
 *
 * @param directPort the last one it had, or 0
 * @param map null until the node has joined a cluster
 * @param incoming the transfer whose keys it holds, and whose outcome it does not know yet
 * @param metadata null unless the cluster is replicated
 * @param hasVoted whether it has a Raft log, which it must never be without again
 */
public record NodeFile(
    String id,
    int directPort,
    @Nullable SlotMap map,
    @Nullable Transfer incoming,
    @Nullable Metadata metadata,
    boolean hasVoted) {
  private static final int FORMAT = 1;

  /** A version that knows no replicas must not serve a copy as if it were the only one. */
  private static final int REPLICATED_FORMAT = 2;

  private static final int ID_BYTES = 20;

  public static Path path(Config config) {
    return config.get(PersistenceSettings.DIR).resolve(config.get(ClusterSettings.CONFIG_FILE));
  }

  /** In the form of Redis's node ids. */
  public static String newId() {
    return Entropy.hex(ID_BYTES);
  }

  /** Blocks. A gateway, like a node without a file, is a new node. */
  public static NodeFile read(Config config) {
    Path path = path(config);
    if (ClusterSettings.isGateway(config) || Files.notExists(path)) {
      return new NodeFile(newId(), 0, null, null, null, false);
    }
    try {
      return fromJson(new JsonObject(Files.readString(path)));
    } catch (IOException e) {
      throw StartupException.ofFile("Cannot read " + path, e);
    } catch (RuntimeException e) {
      throw new StartupException(
          "Cannot read "
              + path
              + ": it is damaged, or not Vesper's, or a later version's. The file was not changed.",
          e);
    }
  }

  private static NodeFile fromJson(JsonObject json) {
    int format = json.getInteger("format");
    if ((format != FORMAT && format != REPLICATED_FORMAT)
        || !json.getString("id").matches("[0-9a-f]{40}")) {
      throw new IllegalArgumentException("unknown format");
    }
    JsonObject map = json.getJsonObject("map");
    JsonObject incoming = json.getJsonObject("incoming");
    Metadata metadata = format == FORMAT ? null : Metadata.fromJson(json.getJsonObject("metadata"));
    return new NodeFile(
        json.getString("id"),
        json.getInteger("directPort"),
        metadata != null ? metadata.map() : map == null ? null : SlotMap.fromJson(map),
        incoming == null ? null : Transfer.fromJson(incoming),
        metadata,
        json.getBoolean("hasVoted", false));
  }

  /** Blocks. */
  public void write(Disk disk, Path path) throws IOException {
    JsonObject json = JsonObject.of("format", FORMAT, "id", id, "directPort", directPort);
    if (metadata != null) {
      json.put("format", REPLICATED_FORMAT)
          .put("hasVoted", hasVoted)
          .put("metadata", metadata.toJson());
    } else if (map != null) {
      json.put("map", map.toJson());
    }
    if (incoming != null) {
      json.put("incoming", incoming.toJson());
    }
    try (AtomicFile file = new AtomicFile(disk, path)) {
      file.write((json.encodePrettily() + "\n").getBytes(UTF_8));
      file.commit();
    }
  }
}
