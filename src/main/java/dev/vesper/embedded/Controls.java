package dev.vesper.embedded;

import dev.vesper.cluster.map.Slots;
import dev.vesper.engine.Engine;
import dev.vesper.script.Scripting;
import dev.vesper.server.ServerVerticle;
import dev.vesper.session.Session;
import dev.vesper.storage.Core;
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

  private volatile @Nullable CommandLog log;

  // These belong to the storage thread.
  private @Nullable FaultRules rules;
  private @Nullable Checkpoint checkpoint;

  public Controls(ServerVerticle verticle) {
    this.verticle = verticle;
    this.stopped = verticle.stopped().otherwiseEmpty().toCompletionStage().toCompletableFuture();
  }

  public void allowForStandstill() {
    run(engine -> engine.time().allowForStandstill());
  }

  /** Does all that the clock's move has made due. An event loop is not kept waiting for that. */
  public void catchUp() {
    if (!Context.isOnEventLoopThread()) {
      await(
          core -> {
            core.engine().tidying().catchUp();
            return Future.succeededFuture();
          });
    }
  }

  /** The first call notes the server's state, and each later one brings that back. */
  public void reset() {
    clearFaults();
    require(
        await(
            core ->
                core.engine().scheduler().betweenCommands().compose(free -> noteOrRestore(core))));
  }

  private Future<Void> noteOrRestore(Core core) {
    if (checkpoint != null) {
      return checkpoint.restore();
    }
    Engine engine = core.engine();
    Scripting scripting = core.scripting();
    engine.time().refresh();
    checkpoint =
        new Checkpoint(
            engine.config(),
            engine.keyspace(),
            engine.formats(),
            engine.sessions(),
            engine.pause(),
            engine.blocked(),
            engine.internalClient(),
            engine.shard().modules(),
            scripting);
    return Future.succeededFuture();
  }

  /** Begins to keep the commands that clients send, unless it does already. */
  public void recordCommands() {
    run(
        engine -> {
          if (log == null) {
            // The later interceptor is asked first, and a command that is made to fail counts too.
            rules(engine);
            CommandLog begun = new CommandLog();
            engine.interceptors().add(begun);
            engine.clients().onReset(begun::forget);
            log = begun;
          }
        });
  }

  public List<List<String>> receivedCommands() {
    return log().commands();
  }

  public void clearReceivedCommands() {
    log().clear();
  }

  private CommandLog log() {
    CommandLog kept = log;
    if (kept == null) {
      throw new IllegalStateException(
          "The server keeps no commands. Start it with the builder's recordCommands().");
    }
    return kept;
  }

  /** For a cluster of one node, which is a few turns of its event loop from serving. */
  public void awaitAllSlots() {
    require(await(this::allSlots));
  }

  private Future<Void> allSlots(Core core) {
    if (core.engine().info().read().number("cluster_slots_ok").orElse(0) == Slots.COUNT) {
      return Future.succeededFuture();
    }
    return Future.<Void>future(later -> core.engine().loop().after(2, later::complete))
        .compose(later -> allSlots(core));
  }

  public void fail(String command, String error, long times) {
    run(engine -> rules(engine).fail(command, error, times));
  }

  public void delay(String command, long millis, long times) {
    run(engine -> rules(engine).delay(command, millis, times));
  }

  public void clearFaults() {
    run(engine -> Optional.ofNullable(rules).ifPresent(FaultRules::clear));
  }

  public void dropConnections() {
    run(
        engine -> {
          List.copyOf(engine.sessions().all())
              .forEach(session -> engine.clients().end(session, Session.State.ABORTED));
          engine.scheduler().turn();
        });
  }

  private FaultRules rules(Engine engine) {
    if (rules == null) {
      rules =
          new FaultRules(engine.loop(), engine.commands(), engine.dispatcher(), engine.scheduler());
      engine.interceptors().add(rules);
      engine.clients().onReset(rules::forget);
    }
    return rules;
  }

  private void run(Consumer<Engine> action) {
    require(
        await(
            core -> {
              action.accept(core.engine());
              return Future.succeededFuture();
            }));
  }

  private static void require(boolean ran) {
    if (!ran) {
      throw new IllegalStateException("The server has stopped.");
    }
  }

  /** False if the server stopped first. */
  private boolean await(Function<Core, Future<Void>> action) {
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
