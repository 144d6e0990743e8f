package dev.vesper.embedded;

import dev.vesper.cluster.Admission;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.NetworkSettings;

/** Says what an application's class path lacks, before that shows as a NoClassDefFoundError. */
public final class ClassPath {
  private ClassPath() {}

  /** Throws {@link StartupException}. */
  public static void check(Config config) {
    require(
        "io.netty.channel.IoHandler",
        "Vesper needs Netty 4.2, and the class path has an older one. Raise its version, or depend on Vesper with the classifier 'isolated', which has its own.");
    if (config.get(NetworkSettings.HTTP_PORT) != 0) {
      String advice =
          "http-port needs the optional dependencies vertx-health-check, vertx-micrometer-metrics and micrometer-registry-prometheus.";
      require("io.vertx.ext.healthchecks.HealthChecks", advice);
      require("io.vertx.micrometer.PrometheusRequestHandler", advice);
      require("io.micrometer.prometheusmetrics.PrometheusMeterRegistry", advice);
    }
    if (config.get(ClusterSettings.ENABLED) && !Admission.isAlone(config)) {
      require(
          "io.vertx.spi.cluster.hazelcast.HazelcastClusterManager",
          "cluster-enabled needs the optional dependency vertx-hazelcast.");
    }
  }

  private static void require(String type, String advice) {
    try {
      Class.forName(type, false, ClassPath.class.getClassLoader());
    } catch (ClassNotFoundException | LinkageError e) {
      throw new StartupException(advice, e);
    }
  }
}
