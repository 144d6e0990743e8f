package dev.vesper.persistence.disk;

import dev.vesper.command.Loop;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Does blocking work in order, and reports to the storage thread. It has no thread while idle. */
public final class DiskThread {
  /** Work that may fail. */
  @FunctionalInterface
  public interface Work {
    void run() throws IOException;
  }

  private final Loop loop;
  private final ThreadPoolExecutor executor;

  public DiskThread(String name, Loop loop) {
    this.loop = loop;
    this.executor =
        new ThreadPoolExecutor(
            0, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> daemon(task, name));
  }

  private static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, "vesper-" + name);
    thread.setDaemon(true);
    return thread;
  }

  /** The future completes on the storage thread. */
  public Future<Void> run(Work work) {
    Promise<Void> done = Promise.promise();
    if (executor.isShutdown()) {
      return Future.failedFuture("the server has stopped");
    }
    executor.execute(
        () -> {
          try {
            work.run();
            loop.submit(done::complete);
          } catch (IOException | RuntimeException | OutOfMemoryError e) {
            loop.submit(() -> done.fail(e));
          }
        });
    return done.future();
  }

  /** As {@link #run}, for work that has a result. */
  public <T> Future<T> call(Supplier<T> work) {
    List<T> result = new ArrayList<>();
    return run(() -> result.add(work.get())).map(done -> result.get(0));
  }

  /** Lets the thread end once the work that it has is done. */
  public void stop() {
    executor.shutdown();
  }
}
