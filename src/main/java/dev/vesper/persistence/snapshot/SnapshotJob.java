package dev.vesper.persistence.snapshot;

import dev.vesper.command.Loop;
import dev.vesper.command.Server;
import dev.vesper.keyspace.Snapshot;
import dev.vesper.persistence.disk.DiskThread;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import org.jspecify.annotations.Nullable;

/**
 * Feeds one snapshot to its file.
 *
 * <p>The walk takes one step on each turn of the event loop, and only while few batches wait for
 * the disk. So clients are held up by one step at most, and the copies take little memory.
 */
final class SnapshotJob {
  private static final int MOST_WAITING = 4;

  private final Loop loop;
  private final DiskThread thread;
  private final SnapshotFile file;
  private final Snapshot snapshot;
  private final Promise<Void> done = Promise.promise();
  private @Nullable Throwable failure;
  private int waiting;
  private boolean stepPlanned;
  private boolean closing;

  SnapshotJob(Server server, DiskThread thread, SnapshotFile file) {
    this.loop = server.loop();
    this.thread = thread;
    this.file = file;
    this.snapshot = server.keyspace().snapshot(batch -> submit(() -> file.write(batch)));
    if (!file.takesKeys()) {
      snapshot.abandon();
    }
  }

  Future<Void> start(DiskThread.Work open) {
    submit(open);
    return done.future();
  }

  /** Too late once the file is being committed. */
  void cancel(Throwable cause) {
    if (failure == null && !closing) {
      failure = cause;
      snapshot.abandon();
      file.abandon();
    }
  }

  private void submit(DiskThread.Work work) {
    waiting++;
    thread
        .run(work)
        .onComplete(
            result -> {
              waiting--;
              if (result.failed()) {
                cancel(result.cause());
              }
              advance();
            });
  }

  private void advance() {
    if (!snapshot.isDone()) {
      if (!stepPlanned && waiting < MOST_WAITING) {
        stepPlanned = true;
        loop.later(this::step);
      }
    } else if (waiting == 0 && !closing) {
      closing = true;
      thread
          .run(file::close)
          .onComplete(closed -> done.complete(null, failure == null ? closed.cause() : failure));
    }
  }

  private void step() {
    stepPlanned = false;
    try {
      snapshot.step();
    } catch (OutOfMemoryError e) {
      cancel(e);
    }
    advance();
  }
}
