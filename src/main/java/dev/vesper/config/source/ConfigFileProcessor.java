package dev.vesper.config.source;

import dev.vesper.config.Settings;
import io.vertx.config.spi.ConfigProcessor;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import io.vertx.core.shareddata.Shareable;
import java.nio.file.Path;

/** Lets vertx-config's file store read redis.conf and JSON files, as a {@link Layer}. */
public final class ConfigFileProcessor implements ConfigProcessor {
  static final String FORMAT = "vesper";

  /** Vert.x makes the processor, so the table has to come with the store's options. */
  private record Table(Settings settings) implements Shareable {}

  static JsonObject store(Path file, Settings table) {
    return JsonObject.of("path", file.toString(), "table", new Table(table));
  }

  @Override
  public String name() {
    return FORMAT;
  }

  @Override
  public Future<JsonObject> process(Vertx vertx, JsonObject store, Buffer input) {
    return vertx.executeBlocking(
        () -> {
          Layer layer = new Layer(((Table) store.getValue("table")).settings());
          layer.files().parse(Path.of(store.getString("path")), input.getBytes());
          return layer.toJson();
        });
  }
}
