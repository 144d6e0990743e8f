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
 */
public record NodeFile(
    String id, int directPort, @Nullable SlotMap map, @Nullable Transfer incoming) {
  private static final int FORMAT = 1;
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
      return new NodeFile(newId(), 0, null, null);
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
    if (json.getInteger("format") != FORMAT || !json.getString("id").matches("[0-9a-f]{40}")) {
      throw new IllegalArgumentException("unknown format");
    }
    JsonObject map = json.getJsonObject("map");
    JsonObject incoming = json.getJsonObject("incoming");
    return new NodeFile(
        json.getString("id"),
        json.getInteger("directPort"),
        map == null ? null : SlotMap.fromJson(map),
        incoming == null ? null : Transfer.fromJson(incoming));
  }

  /** Blocks. */
  public void write(Disk disk, Path path) throws IOException {
    JsonObject json = JsonObject.of("format", FORMAT, "id", id, "directPort", directPort);
    if (map != null) {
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
