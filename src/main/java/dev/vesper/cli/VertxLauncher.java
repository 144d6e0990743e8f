package dev.vesper.cli;

import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.source.ConfigLoader;
import dev.vesper.storage.Extensions;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.json.JsonObject;
import io.vertx.launcher.application.HookContext;
import io.vertx.launcher.application.VertxApplication;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * {@code bin/vertx}: the stock Vert.x launcher, with hooks that make the process log, fail and exit
 * as {@link Main}'s does when the verticle is Vesper's.
 */
public final class VertxLauncher extends ClusterHooks {
  private static final Pattern VERTICLE = Pattern.compile("(java:)?dev\\.vesper\\.MainVerticle");
  private static final Pattern CONF = Pattern.compile("(?is)--?conf(=.*)?");
  private static final Set<String> CLUSTER = Set.of("-c", "-cluster", "--cluster");
  private static final Set<String> HELP = Set.of("-h", "-help", "--help");

  private final ServerProcess process;
  private final Config config;

  private VertxLauncher(ServerProcess process, Config config) {
    super(config);
    this.process = process;
    this.config = config;
  }

  public static void main(String[] args) {
    List<String> arguments = new ArrayList<>(Invocation.arguments(args));
    if (args.length > 0 && args[0].equals("run")) {
      arguments.remove(0); // the launcher's only command, which it no longer names
    }
    if (arguments.stream().anyMatch(VERTICLE.asMatchPredicate())
        && Collections.disjoint(arguments, HELP)) {
      serve(arguments);
    } else {
      Logging.install();
      launchOther(arguments);
    }
  }

  private static void serve(List<String> arguments) {
    ServerProcess process = new ServerProcess();
    try {
      Config config = process.configure(load(takeConf(arguments)));
      if (!Collections.disjoint(arguments, CLUSTER)) {
        config.assign(ClusterSettings.ENABLED, true);
      } else if (config.get(ClusterSettings.ENABLED)) {
        arguments.add("-cluster");
      }
      new VertxApplication(arguments.toArray(String[]::new), new VertxLauncher(process, config))
          .launch();
    } catch (Throwable e) { // Whatever it is, Vert.x's threads must not keep the process alive.
      process.fail(e);
    }
    process.exitWhenStopped();
  }

  /** Another verticle's cluster is safe by default too: on loopback, and with no multicast. */
  private static void launchOther(List<String> arguments) {
    Config config = Config.defaults(Extensions.builtIn().settings());
    if (!Collections.disjoint(arguments, CLUSTER)) {
      config = load("{}");
      config.assign(ClusterSettings.ENABLED, true);
    }
    new VertxApplication(arguments.toArray(String[]::new), new ClusterHooks(config)).launch();
  }

  /** Removes -conf, since the launcher would start with the defaults if it could not read it. */
  private static String takeConf(List<String> arguments) {
    String conf = "{}";
    for (var rest = arguments.iterator(); rest.hasNext(); ) {
      String argument = rest.next();
      if (CONF.matcher(argument).matches()) {
        rest.remove();
        if (argument.contains("=")) {
          conf = argument.substring(argument.indexOf('=') + 1);
        } else if (rest.hasNext()) {
          conf = rest.next();
          rest.remove();
        } else {
          throw new StartupException("-conf needs a file or a JSON object");
        }
      }
    }
    return conf;
  }

  private static Config load(String conf) {
    Vertx vertx = Vertx.vertx(ServerProcess.tune(new VertxOptions(), 1));
    try {
      ConfigLoader loader =
          new ConfigLoader(vertx, Extensions.builtIn().settings(), Invocation.environment());
      boolean inline = conf.stripLeading().startsWith("{");
      return (inline ? loader.fromJson(conf) : loader.fromCommandLine(List.of(conf))).await();
    } finally {
      vertx.close().await();
    }
  }

  @Override
  public JsonObject afterVertxOptionsParsed(@Nullable JsonObject given) {
    VertxOptions tuned =
        ServerProcess.tune(new VertxOptions(), config.get(NetworkSettings.IO_THREADS));
    return given == null ? tuned.toJson() : tuned.toJson().mergeIn(given, true);
  }

  @Override
  public void beforeStartingVertx(HookContext context) {
    try {
      super.beforeStartingVertx(context);
    } catch (StartupException e) {
      process.fail(e);
      throw e;
    }
  }

  @Override
  public void afterVertxStarted(HookContext context) {
    new Host(config, process::started).offer(context.vertx());
  }

  @Override
  public void afterFailureToStartVertx(HookContext context, @Nullable Throwable cause) {
    process.fail(cause == null ? new StartupException("Vert.x did not start in time") : cause);
  }

  @Override
  public void afterFailureToDeployVerticle(HookContext context, @Nullable Throwable cause) {
    process.fail(cause == null ? new StartupException("The server did not start in time") : cause);
  }

  /** The launcher's shutdown hook calls this, before its time limit on closing begins. */
  @Override
  public void beforeStoppingVertx(HookContext context) {
    process.terminate();
  }
}
