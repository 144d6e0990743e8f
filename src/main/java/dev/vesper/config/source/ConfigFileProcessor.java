package dev.vesper.config.source;

import io.vertx.config.spi.ConfigProcessor;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;

/** Lets vertx-config's file store read redis.conf and JSON files, as a {@link Layer}. */
public final class ConfigFileProcessor implements ConfigProcessor {
  static final String FORMAT = "vesper";

  @Override
  public String name() {
    return FORMAT;
  }

  @Override
  public Future<JsonObject> process(Vertx vertx, JsonObject store, Buffer input) {
    return vertx.executeBlocking(
        () -> {
          Layer layer = new Layer();
          layer.files().parse(Path.of(store.getString("path")), input.getBytes());
          return layer.toJson();
        });
  }
}
