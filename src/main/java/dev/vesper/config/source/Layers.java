package dev.vesper.config.source;

import dev.vesper.config.Config;
import dev.vesper.config.Settings;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Merges settings that a program gives by name with those of a file. It needs no Vert.x. */
public final class Layers {
  private Layers() {}

  /**
   * Blocks. The table's defaults, under three sources of which each overrides those before it.
   *
   * @throws StartupException if a name or a value is refused
   */
  public static Config merge(
      Settings table,
      List<Map.Entry<String, String>> defaults,
      @Nullable Path file,
      List<Map.Entry<String, String>> given) {
    JsonObject merged = layer(table, defaults);
    if (file != null) {
      Layer fromFile = new Layer(table);
      fromFile.files().read(file);
      merged.mergeIn(fromFile.toJson());
    }
    return new Config(table, Layer.directives(table, merged.mergeIn(layer(table, given))), file);
  }

  private static JsonObject layer(Settings table, List<Map.Entry<String, String>> values) {
    Layer layer = new Layer(table);
    values.forEach(each -> layer.add(each.getKey(), List.of(each.getValue()), "Settings"));
    return layer.toJson();
  }
}
