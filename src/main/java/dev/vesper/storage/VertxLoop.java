package dev.vesper.storage;

import dev.vesper.command.Loop;
import io.vertx.core.Context;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The engine's loop on a verticle's context. */
final class VertxLoop implements Loop {
  private final Context context;
  private Consumer<Throwable> onFailure = cause -> {};
  private volatile boolean stopped;

  VertxLoop(Context context) {
    this.context = context;
  }

  @Override
  public void submit(Runnable task) {
    if (!stopped) {
      context.runOnContext(turn -> runUnlessStopped(task));
    }
  }

  /** A timer, because Netty runs a chain of plain tasks for up to a second before it polls. */
  @Override
  public void later(Runnable task) {
    schedule(1, TimeUnit.NANOSECONDS, task);
  }

  @Override
  public void after(long millis, Runnable task) {
    schedule(Math.max(1, millis), TimeUnit.MILLISECONDS, task);
  }

  /** Sets who hears of a throw from a task, or from anything else on the context. */
  void onFailure(Consumer<Throwable> handler) {
    onFailure = handler;
    context.exceptionHandler(handler::accept);
  }

  void stop() {
    stopped = true;
  }

  private void schedule(long delay, TimeUnit unit, Runnable task) {
    if (!stopped) {
      context.owner().timer(delay, unit).onSuccess(fired -> runUnlessStopped(task));
    }
  }

  private void runUnlessStopped(Runnable task) {
    if (!stopped) {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        onFailure.accept(e);
      }
    }
  }
}
