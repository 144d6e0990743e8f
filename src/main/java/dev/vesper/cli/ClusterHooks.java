package dev.vesper.cli;

import dev.vesper.cluster.hazelcast.ClusteredVertx;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import io.vertx.core.eventbus.EventBusOptions;
import io.vertx.launcher.application.HookContext;
import io.vertx.launcher.application.VertxApplicationHooks;

/** Gives the launcher's Vert.x the cluster of Vesper's settings, if they enable one. */
class ClusterHooks implements VertxApplicationHooks {
  private final Config config;
  private final VertxBuilder builder = Vertx.builder();

  ClusterHooks(Config config) {
    this.config = config;
  }

  @Override
  public VertxBuilder createVertxBuilder(VertxOptions options) {
    return builder.with(options);
  }

  /** Only now do the options have the launcher's -cluster-host and -cluster-port, for the bus. */
  @Override
  public void beforeStartingVertx(HookContext context) {
    if (config.get(ClusterSettings.ENABLED)) {
      EventBusOptions bus = context.vertxOptions().getEventBusOptions();
      if (bus.getHost() != null) {
        config.assign(ClusterSettings.BIND, bus.getHost());
      }
      if (bus.getPort() != 0) {
        config.assign(ClusterSettings.BUS_PORT, bus.getPort());
      }
      ClusteredVertx.prepare(builder, context.vertxOptions(), config);
    }
  }
}
