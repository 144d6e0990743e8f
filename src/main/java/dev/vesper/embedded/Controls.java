package dev.vesper.embedded;

import dev.vesper.engine.Server;
import dev.vesper.server.ServerVerticle;
import dev.vesper.session.Session;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reaches into a running server from another thread. Each call returns when it has had effect. */
public final class Controls {
  private static final long PATIENCE_SECONDS = 60;

  private final ServerVerticle verticle;
  private final CompletableFuture<Void> stopped;

  // These belong to the storage thread.
  private @Nullable FaultRules rules;
  private @Nullable Checkpoint checkpoint;

  public Controls(ServerVerticle verticle) {
    this.verticle = verticle;
    this.stopped = verticle.stopped().otherwiseEmpty().toCompletionStage().toCompletableFuture();
  }

  public void allowForStandstill() {
    run(server -> server.time().allowForStandstill());
  }

  /** Does all that the clock's move has made due. An event loop is not kept waiting for that. */
  public void catchUp() {
    if (!Context.isOnEventLoopThread()) {
      await(this::expire);
    }
  }

  /** While a command holds the server its time stands still, and the next tick will do this. */
  private Future<Void> expire(Server server) {
    if (!server.scheduler().isHeld()) {
      server.time().refresh();
      while (server.keyspace().tidy()) {
        server.effects().commitOneByOne();
      }
      server.scheduler().settle();
      server.scheduler().turn();
    }
    return Future.succeededFuture();
  }

  /** The first call notes the server's state, and each later one brings that back. */
  public void reset() {
    clearFaults();
    require(
        await(
            server ->
                server
                    .scheduler()
                    .betweenCommands()
                    .compose(
                        free -> {
                          if (checkpoint != null) {
                            return checkpoint.restore();
                          }
                          server.time().refresh();
                          checkpoint = new Checkpoint(server);
                          return Future.succeededFuture();
                        })));
  }

  public void fail(String command, String error, long times) {
    run(server -> rules(server).fail(command, error, times));
  }

  public void delay(String command, long millis, long times) {
    run(server -> rules(server).delay(command, millis, times));
  }

  public void clearFaults() {
    run(server -> Optional.ofNullable(rules).ifPresent(FaultRules::clear));
  }

  public void dropConnections() {
    run(
        server -> {
          List.copyOf(server.sessions().all())
              .forEach(session -> server.end(session, Session.State.ABORTED));
          server.scheduler().turn();
        });
  }

  private FaultRules rules(Server server) {
    if (rules == null) {
      rules = new FaultRules(server);
    }
    return rules;
  }

  private void run(Consumer<Server> action) {
    require(
        await(
            server -> {
              action.accept(server);
              return Future.succeededFuture();
            }));
  }

  private static void require(boolean ran) {
    if (!ran) {
      throw new IllegalStateException("The server has stopped.");
    }
  }

  /** False if the server stopped first. */
  private boolean await(Function<Server, Future<Void>> action) {
    if (stopped.isDone()) {
      return false;
    }
    CompletableFuture<Void> done =
        verticle.storage().with(action).toCompletionStage().toCompletableFuture();
    try {
      CompletableFuture.anyOf(done, stopped).get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while waiting for the server.", e);
    } catch (TimeoutException e) {
      throw new IllegalStateException("The server does not answer. Is a script still running?", e);
    } catch (ExecutionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      if (cause instanceof IllegalArgumentException) {
        throw new IllegalArgumentException(cause.getMessage(), e);
      } else if (!stopped.isDone()) {
        throw new IllegalStateException(cause.getMessage(), e);
      }
    }
    return !stopped.isDone();
  }
}
