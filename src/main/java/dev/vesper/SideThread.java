package dev.vesper;

import dev.vesper.persistence.disk.Disk;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;

/**
 * Runs a start or a close on a short-lived thread. On the caller's, Vert.x would tie the server to
 * the caller's context, whose thread may be the very one that waits.
 */
final class SideThread {
  private SideThread() {}

  static <T> Future<T> run(String name, Supplier<T> work) {
    Context context = Vertx.currentContext();
    CompletableFuture<T> result = begin(name, work);
    return context == null
        ? Future.fromCompletionStage(result)
        : Future.fromCompletionStage(result, context);
  }

  /** Cannot be interrupted, which would leave a server that nobody holds. */
  static <T> T await(String name, Supplier<T> work) {
    if (Context.isOnEventLoopThread()) {
      throw new IllegalStateException(
          name + "() would block an event loop; use " + name + "Async().");
    }
    return join(begin(name, work));
  }

  static <T> T join(Future<T> future) {
    return join(future.toCompletionStage().toCompletableFuture());
  }

  private static <T> T join(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      throw failure(Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  private static <T> CompletableFuture<T> begin(String name, Supplier<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Runnable task =
        () -> {
          try {
            result.complete(work.get());
          } catch (RuntimeException | Error e) {
            result.completeExceptionally(failure(e));
          }
        };
    new Thread(task, "vesper-" + name).start();
    return result;
  }

  private static IllegalStateException failure(Throwable cause) {
    return cause instanceof IllegalStateException known
        ? known
        : new IllegalStateException(Disk.describe(cause), cause);
  }
}
