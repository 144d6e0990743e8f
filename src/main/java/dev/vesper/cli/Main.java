package dev.vesper.cli;

import dev.vesper.cli.rdb.RdbTools;
import dev.vesper.cluster.hazelcast.ClusteredVertx;
import dev.vesper.command.Version;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.source.ConfigLoader;
import dev.vesper.config.source.PipedConfig;
import dev.vesper.server.ServerVerticle;
import dev.vesper.storage.Extensions;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.time.InstantSource;
import java.util.List;

/** The jar's entry point: {@code vesper [redis.conf] [--name value ...]}. */
public final class Main {
  private static final String USAGE =
      """
      Usage: vesper [redis.conf | -] [--name value ...]
             vesper rdb check|export|report|convert ...   (see vesper rdb --help)

      Starts a Redis-compatible server. The file is in redis.conf syntax or JSON;
      "-" reads it from standard input.
      VESPER_* variables, such as VESPER_PORT, override it, and flags override both.

        --port N              TCP port (6379)
        --bind ADDRESS ...    where to listen (loopback only)
        --dir DIRECTORY       where the data files are (the working directory)
        --dbfilename NAME     the snapshot to load and save (dump.rdb)
        --save "SECS CHANGES" when to take snapshots; --save "" never does
        --appendonly yes|no   also log every write (no)
        --databases N         how many databases (16)
        --io-threads N        event loops for sockets (1)
        --loglevel LEVEL      debug, verbose, notice, warning or nothing (notice)
        --logfile FILE        where to log (standard output)
        -h, --help            show this text
        -v, --version         show the version

      Every setting in docs/configuration.md is a flag too.
      """;

  private Main() {}

  public static void main(String[] args) {
    List<String> arguments = Invocation.arguments(args);
    String first = args.length == 0 ? "" : args[0];
    if (first.equals("rdb")) {
      System.exit(RdbTools.run(Extensions.builtIn().types(), arguments.subList(1, args.length)));
    } else if (first.equals("-h") || arguments.contains("--help")) {
      System.out.print(USAGE);
    } else if (first.equals("-v") || arguments.contains("--version")) {
      System.out.println("Vesper " + Version.VESPER);
      // Scripts that expect redis-server look for this.
      System.out.println(
          "Redis server v=" + Version.REDIS + " sha=00000000:0 malloc=jvm bits=64 build=0");
    } else {
      serve(arguments);
    }
  }

  private static void serve(List<String> arguments) {
    Preload.startOnJdk();
    ServerProcess process = new ServerProcess();
    try {
      Preload preload = Preload.start();
      Vertx vertx = Vertx.vertx(ServerProcess.tune(new VertxOptions(), 1));
      PipedConfig commandLine = PipedConfig.take(arguments);
      Config config =
          process.configure(
              new ConfigLoader(vertx, preload.settings(), Invocation.environment())
                  .fromCommandLine(commandLine)
                  .await());
      if (config.get(GeneralSettings.DAEMONIZE) && !process.isSupervised()) {
        Daemon.detach(commandLine);
      }
      // Loading the settings takes a Vertx, which will do for serving unless they ask for more.
      int ioThreads = config.get(NetworkSettings.IO_THREADS);
      boolean clustered = config.get(ClusterSettings.ENABLED);
      if (ioThreads > 1 || clustered) {
        vertx.close().await();
        VertxOptions options = ServerProcess.tune(new VertxOptions(), ioThreads);
        vertx = clustered ? ClusteredVertx.start(options, config).await() : Vertx.vertx(options);
      }
      Runtime.getRuntime().addShutdownHook(new Thread(process::terminate, "vesper-shutdown"));
      ServerVerticle server = new ServerVerticle(config, InstantSource.system());
      vertx.deployVerticle(server).await();
      process.started(server);
    } catch (Throwable e) { // Whatever it is, Vert.x's threads must not keep the process alive.
      process.fail(e);
    }
    process.exitWhenStopped();
  }
}
