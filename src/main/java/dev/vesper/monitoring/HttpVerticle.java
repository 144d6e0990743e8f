package dev.vesper.monitoring;

import dev.vesper.command.Info;
import dev.vesper.front.Endpoints;
import dev.vesper.front.Ports;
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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Serves /health/live, /health/ready and /metrics. All three ask the storage thread for INFO's
 * figures.
 */
public final class HttpVerticle extends VerticleBase implements Ports.Listener {
  private static final long CHECK_MILLIS = 10_000;
  private static final int IDLE_SECONDS = 120;

  private static final int BACKLOG = 128;

  private final Map<InetSocketAddress, Supplier<Future<Void>>> listening = new HashMap<>();
  private final Ports ports;
  private final Supplier<Future<Info.Fields>> info;
  private final Future<?> serverEnded;
  private volatile Endpoints endpoints;

  public HttpVerticle(
      Endpoints endpoints, Ports ports, Supplier<Future<Info.Fields>> info, Future<?> serverEnded) {
    this.endpoints = endpoints;
    this.ports = ports;
    this.info = info;
    this.serverEnded = serverEnded;
  }

  @Override
  public Future<?> start() {
    return open(null);
  }

  @Override
  public Future<Void> leaveFor(Endpoints next) {
    return Ports.onThreadOf(
        context,
        () -> {
          endpoints = next;
          return Ports.closeAllBut(next.addresses(next.httpPort()), listening);
        });
  }

  @Override
  public Future<Void> arrive(String label) {
    return Ports.onThreadOf(context, () -> open(label));
  }

  /** Frees the ports. Their clients, who may have stalled, are dropped once the server ends. */
  public Future<Void> close() {
    return Ports.onThreadOf(context, () -> Ports.closeAllBut(List.of(), listening));
  }

  private Future<Void> open(@Nullable String label) {
    HealthChecks checks =
        HealthChecks.create(vertx)
            .register("live", CHECK_MILLIS, status -> fields().map(Status.OK()).onComplete(status))
            .register(
                "ready",
                CHECK_MILLIS,
                status -> fields().map(HttpVerticle::readiness).onComplete(status));
    return Future.join(
            endpoints.addresses(endpoints.httpPort()).stream()
                .filter(address -> !listening.containsKey(address))
                .map(
                    address ->
                        ports
                            .open(
                                address,
                                label,
                                BACKLOG,
                                local -> endpoints.serves(local),
                                at -> listen(at, checks))
                            .onSuccess(closer -> listening.put(address, closer)))
                .toList())
        .mapEmpty();
  }

  private Future<HttpServer> listen(SocketAddress address, HealthChecks checks) {
    return vertx
        .createHttpServer(
            new HttpServerOptions().setIdleTimeout(IDLE_SECONDS).setHttp2ClearTextEnabled(false))
        .requestHandler(request -> route(request, checks))
        .listen(address)
        .onSuccess(server -> serverEnded.onComplete(ended -> server.close()));
  }

  private static Status readiness(Info.Fields fields) {
    if (fields.number("cluster_joined").orElse(1) == 0) {
      return Status.KO(JsonObject.of("reason", "not in a cluster yet"));
    }
    if (fields.number("cluster_copy_ready").orElse(1) == 0) {
      return Status.KO(JsonObject.of("reason", fields.values().get("cluster_shard_trouble")));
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
