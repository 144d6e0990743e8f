package dev.vesper.testing;

import dev.vesper.config.Config;
import dev.vesper.config.source.Layers;
import dev.vesper.storage.Extensions;
import java.util.List;
import java.util.Map;

/** Configurations of the built-in settings. */
public final class Configs {
  private Configs() {}

  public static Config defaults() {
    return Config.defaults(Extensions.builtIn().settings());
  }

  /** The defaults, with these values by name. */
  public static Config of(Map<String, String> values) {
    return of(Extensions.builtIn(), values);
  }

  public static Config of(Extensions extensions, Map<String, String> values) {
    return Layers.merge(extensions.settings(), List.of(), null, List.copyOf(values.entrySet()));
  }
}
