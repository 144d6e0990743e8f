package dev.vesper.command;

/** The storage thread's event loop, as the engine sees it. No task runs after the server stops. */
public interface Loop {
  /** Runs the task after those that are waiting. The only method that any thread may call. */
  void submit(Runnable task);

  /** Runs the task once the sockets have had a turn. */
  void later(Runnable task);

  /** Runs the task after at least so many milliseconds. */
  void after(long millis, Runnable task);
}
