package dev.vesper.monitoring;

import dev.vesper.command.Info;
import dev.vesper.front.AcceptLimit;
import dev.vesper.front.Endpoints;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.healthchecks.CheckResult;
import io.vertx.ext.healthchecks.HealthChecks;
import io.vertx.ext.healthchecks.Status;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * Serves /health/live, /health/ready and /metrics. All three ask the storage thread for INFO's
 * figures.
 */
public final class HttpVerticle extends VerticleBase {
  private static final long CHECK_MILLIS = 10_000;
  private static final int IDLE_SECONDS = 120;

  private final List<InetSocketAddress> addresses;
  private final AcceptLimit acceptLimit;
  private final Supplier<Future<Info.Fields>> info;
  private final Future<?> serverEnded;

  public HttpVerticle(
      List<InetSocketAddress> addresses,
      AcceptLimit acceptLimit,
      Supplier<Future<Info.Fields>> info,
      Future<?> serverEnded) {
    this.addresses = addresses;
    this.acceptLimit = acceptLimit;
    this.info = info;
    this.serverEnded = serverEnded;
  }

  @Override
  public Future<?> start() {
    HealthChecks checks =
        HealthChecks.create(vertx)
            .register("live", CHECK_MILLIS, status -> fields().map(Status.OK()).onComplete(status))
            .register(
                "ready",
                CHECK_MILLIS,
                status -> fields().map(HttpVerticle::readiness).onComplete(status));
    return Future.all(addresses.stream().map(address -> listen(address, checks)).toList());
  }

  private Future<HttpServer> listen(InetSocketAddress address, HealthChecks checks) {
    return vertx
        .createHttpServer(
            new HttpServerOptions().setIdleTimeout(IDLE_SECONDS).setHttp2ClearTextEnabled(false))
        .requestHandler(request -> route(request, checks))
        .listen(SocketAddress.inetSocketAddress(address))
        .onSuccess(acceptLimit::watch)
        .onSuccess(server -> serverEnded.onComplete(ended -> server.close()))
        .recover(
            cause ->
                Future.failedFuture(
                    Endpoints.cannotListen(address.getAddress(), address.getPort(), cause)));
  }

  private static Status readiness(Info.Fields fields) {
    if (fields.number("cluster_joined").orElse(1) == 0) {
      return Status.KO(JsonObject.of("reason", "not in a cluster yet"));
    }
    return fields.number("loading").orElse(0) == 1
        ? Status.KO(JsonObject.of("reason", "loading"))
        : Status.OK();
  }

  private void route(HttpServerRequest request, HealthChecks checks) {
    HttpServerResponse response = request.response();
    if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
      response.setStatusCode(405).putHeader("Allow", "GET, HEAD").end();
      return;
    }
    Future<?> answered =
        switch (Objects.requireNonNullElse(request.path(), "")) {
          case "/health/live" ->
              checks.checkStatus("live").compose(result -> report(result, response));
          case "/health/ready" ->
              checks.checkStatus("ready").compose(result -> report(result, response));
          case "/metrics" -> fields().onSuccess(fields -> Metrics.serve(fields, request));
          default -> response.setStatusCode(404).end();
        };
    answered.onFailure(cause -> request.connection().close());
  }

  private static Future<Void> report(CheckResult result, HttpServerResponse response) {
    return response
        .setStatusCode(result.getUp() ? 200 : 503)
        .putHeader("Content-Type", "application/json")
        .end(result.toJson().encode());
  }

  /** Completes on this verticle's context. */
  private Future<Info.Fields> fields() {
    return Future.future(
        done -> info.get().onComplete(read -> context.runOnContext(turn -> done.handle(read))));
  }
}
