package dev.vesper.config.source;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Config;
import dev.vesper.config.Settings;
import dev.vesper.config.StartupException;
import io.vertx.config.ConfigRetriever;
import io.vertx.config.ConfigRetrieverOptions;
import io.vertx.config.ConfigStoreOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a server's settings through vertx-config. Each source overrides those before it: the
 * defaults, a file or a deployment's JSON, the environment, the flags. What is refused fails the
 * future with a {@link StartupException}.
 */
public final class ConfigLoader {
  private final Vertx vertx;
  private final Settings table;
  private final Map<String, String> environment;

  public ConfigLoader(Vertx vertx, Settings table, Map<String, String> environment) {
    this.table = table;
    this.vertx = vertx;
    this.environment = environment;
  }

  /** Loads {@code [file] [--name value ...]}. */
  public Future<Config> fromCommandLine(List<String> arguments) {
    return fromCommandLine(new PipedConfig(Bytes.EMPTY, arguments));
  }

  /** What came through the pipe follows the file's lines. */
  public Future<Config> fromCommandLine(PipedConfig piped) {
    List<String> arguments = piped.arguments();
    if (arguments.isEmpty() || arguments.get(0).startsWith("-")) {
      return vertx.executeBlocking(() -> withoutFile(piped.content(), arguments));
    }
    Path file;
    try {
      file = Path.of(arguments.get(0)).toAbsolutePath();
    } catch (InvalidPathException e) {
      return Future.failedFuture(
          new StartupException("Cannot read the config file: " + e.getMessage(), e));
    }
    return load(
        () -> piped.content().isEmpty() ? store(file) : store(read(file, piped.content())),
        arguments.subList(1, arguments.size()),
        file);
  }

  private Layer read(@Nullable Path file, Bytes piped) {
    Layer layer = new Layer(table);
    if (file != null) {
      layer.files().read(file);
    }
    if (!piped.isEmpty()) {
      layer.files().parse(Path.of("stdin"), piped.toArray());
    }
    return layer;
  }

  /** There is nothing to retrieve, and a retriever would take a tenth of the start. */
  private Config withoutFile(Bytes piped, List<String> flags) {
    JsonObject merged =
        Environment.readDefaults(table, environment)
            .toJson()
            .mergeIn(read(null, piped).toJson())
            .mergeIn(Environment.read(table, environment).toJson())
            .mergeIn(Flags.read(table, flags).toJson());
    return new Config(table, Layer.directives(table, merged), null);
  }

  /** Loads a verticle's configuration, which takes the file's place. */
  public Future<Config> fromJson(String json) {
    return load(
        () -> {
          Layer layer = new Layer(table);
          JsonFormat.read(json, line -> "Deployment configuration", layer);
          return store(layer);
        },
        List.of(),
        null);
  }

  private Future<Config> load(
      Supplier<ConfigStoreOptions> base, List<String> flags, @Nullable Path file) {
    // The environment is not read by the "env" store, whose keys would not match the file's.
    return vertx
        .executeBlocking(
            () ->
                List.of(
                    store(Environment.readDefaults(table, environment)),
                    base.get(),
                    store(Environment.read(table, environment)),
                    store(Flags.read(table, flags))))
        .compose(this::merge)
        .compose(
            merged ->
                vertx.executeBlocking(
                    () -> new Config(table, Layer.directives(table, merged), file)));
  }

  private Future<JsonObject> merge(List<ConfigStoreOptions> stores) {
    ConfigRetriever retriever =
        ConfigRetriever.create(
            vertx, new ConfigRetrieverOptions().setScanPeriod(0).setStores(stores));
    return retriever.getConfig().eventually(retriever::close);
  }

  private static ConfigStoreOptions store(Layer layer) {
    return new ConfigStoreOptions().setType("json").setConfig(layer.toJson());
  }

  private ConfigStoreOptions store(Path file) {
    ConfigFiles.check(file, "");
    return new ConfigStoreOptions()
        .setType("file")
        .setFormat(ConfigFileProcessor.FORMAT)
        .setConfig(ConfigFileProcessor.store(file, table));
  }
}
