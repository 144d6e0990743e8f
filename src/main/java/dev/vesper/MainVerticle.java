package dev.vesper;

import dev.vesper.cli.Host;
import dev.vesper.config.Config;
import dev.vesper.config.source.ConfigLoader;
import dev.vesper.server.ServerVerticle;
import dev.vesper.storage.Extensions;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.shareddata.LocalMap;
import java.time.InstantSource;
import org.slf4j.LoggerFactory;

/**
 * A Vesper server as a verticle, for the Vert.x launcher or an application's own {@code Vertx}.
 *
 * <pre>{@code
 * JsonObject settings = JsonObject.of("port", 6380, "dir", "/data");
 * vertx.deployVerticle(new MainVerticle(), new DeploymentOptions().setConfig(settings));
 * }</pre>
 *
 * <p>The configuration holds settings by their Redis names, and {@code VESPER_*} variables override
 * it. The deployment completes once the port is open, while data may still be loading. It is one
 * server however many instances it has. SHUTDOWN or a failed load undeploys it.
 */
public final class MainVerticle extends VerticleBase {
  private static final long SETTLE_MILLIS = 100;

  private boolean serving;

  /** A verticle that starts its server when it is deployed. */
  public MainVerticle() {}

  @Override
  public Future<?> start() {
    serving = servedDeployments().putIfAbsent(deploymentID(), true) == null;
    if (!serving) {
      return Future.succeededFuture();
    }
    return Host.claim(vertx)
        .map(this::startFor)
        .orElseGet(this::startEmbedded)
        .onFailure(cause -> release());
  }

  @Override
  public Future<?> stop() {
    release();
    return Future.succeededFuture();
  }

  /** The host has the settings, and ends the process when the server stops. */
  private Future<ServerVerticle> startFor(Host host) {
    return deploy(host.config()).onSuccess(host.onStarted()::accept);
  }

  private Future<ServerVerticle> startEmbedded() {
    return new ConfigLoader(vertx, Extensions.builtIn().settings(), System.getenv())
        .fromJson(config().encode())
        .compose(this::deploy)
        .onSuccess(
            server ->
                server
                    .stopped()
                    .onFailure(MainVerticle::logFailure)
                    .onComplete(result -> context.runOnContext(unused -> undeploySelf())));
  }

  private Future<ServerVerticle> deploy(Config config) {
    ServerVerticle server = new ServerVerticle(config, InstantSource.system());
    return vertx.deployVerticle(server).map(server);
  }

  /**
   * Waits first: the server also stops while this deployment is being undeployed, and a second
   * undeploy would fail the first. And a load can fail before the deployment is complete.
   */
  private void undeploySelf() {
    if (serving) {
      vertx.setTimer(
          SETTLE_MILLIS,
          timer -> {
            if (serving && vertx.deploymentIDs().contains(deploymentID())) {
              vertx.undeploy(deploymentID());
            } else {
              undeploySelf();
            }
          });
    }
  }

  private void release() {
    if (serving) {
      serving = false;
      servedDeployments().remove(deploymentID());
    }
  }

  /** The deployments in which some instance runs the server. */
  private LocalMap<String, Boolean> servedDeployments() {
    return vertx.sharedData().getLocalMap(MainVerticle.class.getName());
  }

  private static void logFailure(Throwable cause) {
    LoggerFactory.getLogger(MainVerticle.class).error("Undeploying: {}", cause.getMessage());
  }
}
