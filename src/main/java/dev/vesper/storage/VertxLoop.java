package dev.vesper.storage;

import dev.vesper.command.Loop;
import io.vertx.core.Context;
import java.util.concurrent.TimeUnit;

/** The engine's loop on a verticle's context. */
final class VertxLoop implements Loop {
  private final Context context;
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
      task.run();
    }
  }
}
